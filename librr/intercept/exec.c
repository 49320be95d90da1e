/* The recording follows exec: the calling thread goes on with its stream in the new image. */
#include <alloca.h>
#include <fcntl.h>
#include <stdarg.h>
#include <unistd.h>

#include "intercept/input/inherited.h"
#include "intercept/intercept.h"
#include "runtime/ending.h"
#include "runtime/environment.h"

struct exec {
  int directory, flags; /* as for execveat */
  const char *path;
  bool searches; /* in PATH */
  char *const *arguments;
};

static int call(const struct exec *exec, char *const *environment) {
  if (exec->searches) return REAL(execvpe)(exec->path, exec->arguments, environment);
  return REAL(execveat)(exec->directory, exec->path, exec->arguments, environment, exec->flags);
}

static void announce(int error) {
  struct step step = {.kind = EVENT_EXEC, .value = (uint64_t)error};
  seam_begin(&step);
  seam_end(&step, ACCESS_NONE);
}

/* Returns only if it fails, with the cause. Success ends the other threads, so in a replay they
 * must have done all that they did in the recording. */
static int replace_image(struct thread *self, const struct exec *exec, char *const *environment) {
  thread_mute();
  inherited_pass_on();
  thread_before_exec(self);
  ending_wait_for_others();
  call(exec, environment_with_runtime(environment));
  thread_after_failed_exec();
  thread_unmute(self);
  return errno;
}

static int execute(const struct exec *exec, char *const *environment) {
  if (!runtime_takes_over() || !runtime_is_supervised() || !local.thread)
    return call(exec, environment);
  struct thread *self = local.thread;
  announce(0);
  const struct event *next = &self->feed.next;
  const bool failed_before = next->kind == EVENT_EXEC && next->value;
  const int error = failed_before ? (int)next->value : replace_image(self, exec, environment);
  announce(error);
  errno = error;
  return -1;
}

EXPORT int execveat(int directory, const char *path, char *const arguments[],
                    char *const environment[], int flags) {
  return execute(&(struct exec){directory, flags, path, false, arguments}, environment);
}

EXPORT int execve(const char *path, char *const arguments[], char *const environment[]) {
  return execute(&(struct exec){AT_FDCWD, 0, path, false, arguments}, environment);
}

EXPORT int fexecve(int file, char *const arguments[], char *const environment[]) {
  return execute(&(struct exec){file, AT_EMPTY_PATH, "", false, arguments}, environment);
}

EXPORT int execvpe(const char *name, char *const arguments[], char *const environment[]) {
  return execute(&(struct exec){AT_FDCWD, 0, name, true, arguments}, environment);
}

EXPORT int execv(const char *path, char *const arguments[]) {
  return execve(path, arguments, environ);
}

EXPORT int execvp(const char *name, char *const arguments[]) {
  return execvpe(name, arguments, environ);
}

enum listing { LIST_ONLY, LIST_AND_SEARCH, LIST_AND_ENVIRONMENT };

static int execute_list(enum listing listing, const char *path, const char *first, va_list rest) {
  va_list copy;
  va_copy(copy, rest);
  size_t count = 1;
  for (const char *word = first; word; word = va_arg(copy, const char *)) count++;
  va_end(copy);
  char **arguments = alloca(count * sizeof *arguments); /* safe in a signal handler */
  arguments[0] = (char *)first;
  for (size_t i = 1; i < count; i++) arguments[i] = va_arg(rest, char *);
  return execute(&(struct exec){AT_FDCWD, 0, path, listing == LIST_AND_SEARCH, arguments},
                 listing == LIST_AND_ENVIRONMENT ? va_arg(rest, char *const *) : environ);
}

#define LISTING_EXEC(name, listing)                              \
  EXPORT int name(const char *path, const char *first, ...) {    \
    va_list rest;                                                \
    va_start(rest, first);                                       \
    const int result = execute_list(listing, path, first, rest); \
    va_end(rest);                                                \
    return result;                                               \
  }

LISTING_EXEC(execl, LIST_ONLY)
LISTING_EXEC(execlp, LIST_AND_SEARCH)
LISTING_EXEC(execle, LIST_AND_ENVIRONMENT)
