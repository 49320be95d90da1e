#include "testing/tool.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STATUS_NOT_RUN = 127, STATUS_SIGNALED = 128 };

void words_add(struct words *words, const char *format, ...) {
  char *word = NULL;
  va_list arguments;
  va_start(arguments, format);
  if (vasprintf(&word, format, arguments) < 0) out_of_memory();
  va_end(arguments);
  *VECTOR_ADD(&words->all) = word;
  *VECTOR_ADD(&words->all) = NULL;
  words->all.count--;
}

/* By its bare name, and so from PATH, if the library has been moved away from the tools. */
struct words words_of_tool(const char *name) {
  Dl_info info;
  char *library = dladdr((void *)words_of_tool, &info) ? realpath(info.dli_fname, NULL) : NULL;
  char *beside =
      library ? format_text("%.*s/../bin/%s", (int)(strrchr(library, '/') - library), library, name)
              : NULL;
  char *path = beside ? realpath(beside, NULL) : NULL;
  struct words words = {0};
  words_add(&words, "%s", path ? path : name);
  free(path);
  free(beside);
  free(library);
  return words;
}

void words_free(struct words *words) {
  for (size_t i = 0; i < words->all.count; i++) free(words->all.items[i]);
  free(words->all.items);
  *words = (struct words){0};
}

static char *read_all(int file, size_t *size) {
  const off_t end = lseek(file, 0, SEEK_END);
  if (end < 0) return NULL;
  char *bytes = allocate((size_t)end + 1, 1);
  ssize_t got = 0;
  *size = 0;
  while ((got = pread(file, bytes + *size, (size_t)end - *size, (off_t)*size)) > 0)
    *size += (size_t)got;
  return bytes;
}

char *file_read(const char *path, size_t *size) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  char *bytes = file < 0 ? NULL : read_all(file, size);
  if (file >= 0) close(file);
  return bytes;
}

bool file_write(const char *path, const char *bytes, size_t size) {
  FILE *file = fopen(path, "we");
  const bool written = file && fwrite(bytes, 1, size, file) == size;
  return file && fclose(file) == 0 && written;
}

/* With BXFI_MAP, a Criterion binary takes itself for a worker before main. */
static char **environment_for_tools(void) {
  static const char worker[] = "BXFI_MAP=";
  VECTOR(char *) kept = {0};
  for (char **entry = environ; entry && *entry; entry++)
    if (strncmp(*entry, worker, strlen(worker)) != 0) *VECTOR_ADD(&kept) = *entry;
  *VECTOR_ADD(&kept) = NULL;
  return kept.items;
}

/* Returns 0 or an errno. */
static int run(char *const *words, int out, int err, int *status) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, err, STDERR_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  char **environment = environment_for_tools();
  pid_t process = 0;
  int error = posix_spawnp(&process, words[0], &actions, NULL, words, environment);
  free(environment);
  posix_spawn_file_actions_destroy(&actions);
  int ending = 0;
  while (!error && waitpid(process, &ending, 0) < 0) error = errno == EINTR ? 0 : errno;
  *status = WIFSIGNALED(ending) ? STATUS_SIGNALED + WTERMSIG(ending) : WEXITSTATUS(ending);
  return error;
}

struct tool_result tool_run(struct words *words) {
  struct tool_result result = {0};
  const int out = memfd_create("out", MFD_CLOEXEC), err = memfd_create("err", MFD_CLOEXEC);
  const int error = out < 0 || err < 0 ? errno : run(words->all.items, out, err, &result.status);
  size_t size = 0;
  if (error) {
    result.status = STATUS_NOT_RUN;
    result.out = copy_text("");
    result.err = format_text("cannot run %s: %s\n", words->all.items[0], strerror(error));
  } else {
    result.out = read_all(out, &result.out_size);
    result.err = read_all(err, &size);
  }
  if (out >= 0) close(out);
  if (err >= 0) close(err);
  words_free(words);
  return result;
}

void tool_result_free(struct tool_result *result) {
  free(result->out);
  free(result->err);
}
