/* The calls that open a file or a stream by name, and close a stream. */
#include <fcntl.h>
#include <stdarg.h>
#include <stdio_ext.h>

#include "intercept/input/children.h"
#include "intercept/input/descriptor.h"
#include "intercept/input/opening.h"
#include "intercept/output/stream.h"

static int call_openat(const struct opening *opening, const char *path) {
  const mode_t *mode = opening->context;
  return (int)or_errno(REAL(openat)(opening->directory, path, opening->flags, *mode));
}

static int open_file(int directory, const char *path, int flags, mode_t mode) {
  return (int)with_errno(opening_perform(
      &(struct opening){directory, path, flags, .call = call_openat, .context = &mode}));
}

EXPORT int openat(int directory, const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const mode_t mode = __OPEN_NEEDS_MODE(flags) ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  return open_file(directory, path, flags, mode);
}
ALSO_NAMED(openat64, openat);

EXPORT int open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const mode_t mode = __OPEN_NEEDS_MODE(flags) ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  return open_file(AT_FDCWD, path, flags, mode);
}
ALSO_NAMED(open64, open);

EXPORT int creat(const char *path, mode_t mode) {
  return open_file(AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}
ALSO_NAMED(creat64, creat);

struct stream_opening {
  const char *mode;
  FILE *reopened; /* or NULL */
  FILE *file;
};

static int call_fopen(const struct opening *opening, const char *path) {
  struct stream_opening *stream = opening->context;
  struct thread *self = stream->reopened ? thread_mute() : NULL; /* its descriptor is in flux */
  stream->file = stream->reopened ? REAL(freopen)(path, stream->mode, stream->reopened)
                                  : REAL(fopen)(path, stream->mode);
  if (self) thread_unmute(self);
  return stream->file ? stream->file->_fileno : -errno;
}

static int flags_of(const char *mode) {
  const size_t letters = strcspn(mode, ",");
  int flags = mode[0] == 'r' ? 0 : O_CREAT | (mode[0] == 'a' ? O_APPEND : O_TRUNC);
  if (memchr(mode, 'e', letters)) flags |= O_CLOEXEC;
  if (memchr(mode, 'x', letters)) flags |= O_EXCL;
  if (memchr(mode, '+', letters)) return flags | O_RDWR;
  return flags | (mode[0] == 'r' ? O_RDONLY : O_WRONLY);
}

static FILE *open_stream(const char *path, const char *mode, FILE *reopened) {
  struct stream_opening stream = {mode, reopened, NULL};
  const int descriptor = opening_perform(
      &(struct opening){AT_FDCWD, path, flags_of(mode), reopened != NULL, call_fopen, &stream});
  if (with_errno(descriptor) < 0) return NULL;
  stream.file->_fileno = descriptor;
  stream_forget(stream.file);
  return stream.file;
}

EXPORT FILE *fopen(const char *path, const char *mode) {
  return open_stream(path, mode, NULL);
}
ALSO_NAMED(fopen64, fopen);

/* Writes what is pending while the stream is still ordered. */
static int settle(FILE *file) {
  STAY stay = stream_enter(file);
  return __fpending(file) ? REAL(fflush)(file) : 0;
}

EXPORT FILE *freopen(const char *path, const char *mode, FILE *file) {
  FORWARD_UNTRACKED(freopen, path, mode, file);
  settle(file);
  return open_stream(path, mode, file);
}
ALSO_NAMED(freopen64, freopen);

EXPORT FILE *fdopen(int descriptor, const char *mode) {
  FORWARD_UNTRACKED(fdopen, descriptor, mode);
  HELD(known_from_now_on) = descriptor_get(descriptor);
  FILE *file = REAL(fdopen)(descriptor, mode);
  if (file) stream_forget(file);
  return file;
}

EXPORT int fclose(FILE *file) {
  FORWARD_UNTRACKED(fclose, file);
  const int flushed = settle(file), cause = errno;
  stream_forget(file);
  const int closed = children_is_command(file) ? children_close(file) : REAL(fclose)(file);
  if (closed == 0 && flushed != 0) errno = cause;
  return closed ? closed : flushed;
}

EXPORT int pclose(FILE *file) {
  return fclose(file);
}
