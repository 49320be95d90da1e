#include "launch/trace_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/memory.h"

static bool cannot_write(const struct trace_file *file, struct error *error) {
  return fail(error, "cannot write %s: %s", file->name, strerror(errno));
}

static int open_nameless(struct trace_file *file) {
  char *copy = copy_text(file->path);
  const int descriptor = open(dirname(copy), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  free(copy);
  if (descriptor >= 0 || (errno != EOPNOTSUPP && errno != EISDIR)) return descriptor;
  file->temporary = format_text("%s.XXXXXX", file->path);
  return mkostemp(file->temporary, O_CLOEXEC);
}

static void forget(struct trace_file *file) {
  free(file->path);
  free(file->temporary);
  free(file->earlier);
  *file = (struct trace_file){.name = file->name, .descriptor = -1};
}

bool trace_file_create(struct trace_file *file, const char *name, struct error *error) {
  *file = (struct trace_file){.name = name, .descriptor = -1};
  struct stat status;
  const bool exists = stat(name, &status) == 0;
  if (exists && !S_ISREG(status.st_mode)) {
    file->descriptor = open(name, O_WRONLY | O_CLOEXEC);
  } else if (exists ? access(name, W_OK) == 0 : errno == ENOENT && name[0]) {
    file->path = exists ? realpath(name, NULL) : copy_text(name);
    if (file->path) file->descriptor = open_nameless(file);
  }
  if (file->descriptor >= 0) return true;
  cannot_write(file, error);
  forget(file);
  return false;
}

static char *unused_name_beside(const char *path) {
  const char *dot = strrchr(path, '.');
  const int stem = (int)(dot && strcmp(dot, ".zst") == 0 ? (size_t)(dot - path) : strlen(path));
  for (unsigned number = 1;; number++) {
    char *name = format_text("%.*s.%u%s", stem, path, number, path + stem);
    struct stat status;
    if (lstat(name, &status) != 0) return name;
    free(name);
  }
}

/* Another recording may be doing the same, so nothing here replaces a file. */
static int move_without_replacing(const char *from, const char *to) {
  const int result = renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE);
  if (result == 0 || errno != EINVAL) return result;
  errno = EEXIST;
  return access(to, F_OK) == 0 ? -1 : rename(from, to);
}

static int take_name(const struct trace_file *file) {
  if (file->temporary) return move_without_replacing(file->temporary, file->path);
  char self[32];
  snprintf(self, sizeof self, "/proc/self/fd/%d", file->descriptor);
  return linkat(AT_FDCWD, self, AT_FDCWD, file->path, AT_SYMLINK_FOLLOW);
}

bool trace_file_publish(struct trace_file *file, struct error *error) {
  while (file->path && !file->published) {
    file->published = take_name(file) == 0;
    if (file->published) break;
    if (errno != EEXIST) return cannot_write(file, error);
    char *aside = unused_name_beside(file->path);
    if (move_without_replacing(file->path, aside) == 0) {
      free(file->earlier);
      file->earlier = aside;
      continue;
    }
    free(aside);
    if (errno != EEXIST && errno != ENOENT) return cannot_write(file, error);
  }
  return true;
}

bool trace_file_commit(struct trace_file *file, char **kept, struct error *error) {
  bool whole = trace_file_publish(file, error);
  if (close(file->descriptor) != 0 && whole) whole = cannot_write(file, error);
  file->descriptor = -1;
  if (!whole) {
    trace_file_abandon(file);
    return false;
  }
  if (kept) {
    *kept = file->earlier;
    file->earlier = NULL;
  }
  if (file->earlier) unlink(file->earlier);
  forget(file);
  return true;
}

/* A published part of a trace stays if it displaced nothing: it replays as far as it goes. */
void trace_file_abandon(struct trace_file *file) {
  if (file->descriptor >= 0) close(file->descriptor);
  if (file->earlier) rename(file->earlier, file->path);
  if (file->temporary && !file->published) unlink(file->temporary);
  forget(file);
}

bool trace_file_renew(struct trace_file *file, struct error *error) {
  trace_file_abandon(file);
  return trace_file_create(file, file->name, error);
}
