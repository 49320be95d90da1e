#include "harness/files.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/memory.h"

static char *scratch;
static pid_t scratch_owner;

const char *source_path(const char *path) {
  return format_text("%s/%s", SOURCE_DIRECTORY, path);
}

const char *build_path(const char *path) {
  return format_text("%s/%s", BUILD_DIRECTORY, path);
}

static const char *built_executable(const char *folder, const char *name) {
  const char *path = format_text("%s/%s/%s", BUILD_DIRECTORY, folder, name);
  if (access(path, X_OK) != 0) cr_assert_fail("%s has not been built", path);
  return path;
}

const char *tool_path(const char *name) {
  return built_executable("bin", name);
}

const char *program_path(const char *name) {
  return built_executable("tests/programs", name);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status, (void)type, (void)walk;
  remove(path);
  return 0;
}

__attribute__((destructor)) static void remove_scratch(void) {
  enum { OPEN_FOLDERS = 16 };
  if (getpid() != scratch_owner) return; /* none was made, or this is a test's forked child */
  if (getenv("LIBRR_KEEP_SCRATCH")) {
    fprintf(stderr, "kept %s\n", scratch);
  } else {
    nftw(scratch, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
  }
}

const char *scratch_directory(void) {
  if (scratch) return scratch;
  const char *parent = getenv("TMPDIR");
  char *pattern = format_text("%s/librr-test-XXXXXX", parent && *parent ? parent : "/tmp");
  if (mkdtemp(pattern)) scratch = realpath(pattern, NULL);
  if (!scratch) cr_assert_fail("cannot create %s: %s", pattern, strerror(errno));
  scratch_owner = getpid();
  free(pattern);
  return scratch;
}

const char *scratch_path(const char *path) {
  return *path == '/' ? path : format_text("%s/%s", scratch_directory(), path);
}

const char *write_bytes(const char *path, const void *bytes, size_t size) {
  path = scratch_path(path);
  FILE *file = fopen(path, "we");
  if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
    cr_assert_fail("cannot write %s: %s", path, strerror(errno));
  return path;
}

const char *write_file(const char *path, const char *text) {
  return write_bytes(path, text, strlen(text));
}

char *read_descriptor(int descriptor, size_t *size) {
  enum { CHUNK = 4096 };
  char *bytes = NULL;
  size_t used = 0, capacity = 0;
  for (ssize_t got = 1; got > 0; used += (size_t)got) {
    bytes = reserve(bytes, &capacity, used + CHUNK, 1);
    got = pread(descriptor, bytes + used, capacity - used - 1, (off_t)used);
    if (got < 0) cr_assert_fail("cannot read a file: %s", strerror(errno));
  }
  if (size) *size = used;
  return bytes;
}

char *read_file(const char *path, size_t *size) {
  const int descriptor = open(scratch_path(path), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) cr_assert_fail("cannot open %s: %s", path, strerror(errno));
  char *bytes = read_descriptor(descriptor, size);
  close(descriptor);
  return bytes;
}

bool file_exists(const char *path) {
  return access(scratch_path(path), F_OK) == 0;
}
