/* What a program can ask about a descriptor from outside. In a replay stdin may be missing and the
 * terminal a pipe, so the answers come from the trace, and its settings are left alone. */
#include <fcntl.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "intercept/cancel.h"
#include "intercept/input/descriptor.h"
#include "intercept/kernel/file_lock.h"

enum question {
  QUESTION_IS_TERMINAL = 1,
  QUESTION_NAME,
  QUESTION_SETTINGS,
  QUESTION_TO_SET,
  QUESTION_FOREGROUND,
  QUESTION_SEEK,
  QUESTION_FCNTL = 0x1000, /* plus the command */
  QUESTION_IOCTL = 0x10000,
};

#define FORWARD_UNLESS_OUTSIDE(function, descriptor, ...) \
  FORWARD_UNLESS(descriptor_is_outside(descriptor), function, descriptor, ##__VA_ARGS__)

EXPORT int isatty(int descriptor) {
  FORWARD_UNLESS_OUTSIDE(isatty, descriptor);
  return INPUT(REAL(isatty)(descriptor) - 1, SOURCE_TERMINAL, .detail = QUESTION_IS_TERMINAL) + 1;
}

EXPORT int ttyname_r(int descriptor, char *name, size_t size) {
  FORWARD_UNLESS_OUTSIDE(ttyname_r, descriptor, name, size);
  struct input input = {SOURCE_TERMINAL, QUESTION_NAME, name, .size = size};
  if (!input_replay(&input)) {
    const int error = REAL(ttyname_r)(descriptor, name, size);
    if (!error) input.size = strlen(name) + 1;
    input_record(&input, -error);
  }
  return (int)-input.result;
}

EXPORT char *ttyname(int descriptor) {
  static char name[NAME_MAX];
  FORWARD_UNLESS_OUTSIDE(ttyname, descriptor);
  return with_errno(-ttyname_r(descriptor, name, sizeof name)) == 0 ? name : NULL;
}

EXPORT int tcgetattr(int descriptor, struct termios *settings) {
  FORWARD_UNLESS_OUTSIDE(tcgetattr, descriptor, settings);
  return INPUT(REAL(tcgetattr)(descriptor, settings), SOURCE_TERMINAL, QUESTION_SETTINGS, settings,
               .size = sizeof *settings);
}

EXPORT int tcsetattr(int descriptor, int when, const struct termios *settings) {
  FORWARD_UNLESS_OUTSIDE(tcsetattr, descriptor, when, settings);
  return INPUT(REAL(tcsetattr)(descriptor, when, settings), SOURCE_TERMINAL,
               .detail = QUESTION_TO_SET);
}

EXPORT pid_t tcgetpgrp(int descriptor) {
  FORWARD_UNLESS_OUTSIDE(tcgetpgrp, descriptor);
  return INPUT(REAL(tcgetpgrp)(descriptor), SOURCE_TERMINAL, .detail = QUESTION_FOREGROUND);
}

/* A program that writes a sparse file skips its zeros, which a pipe needs all the same. */
static void seek_in_output(int descriptor, off_t offset, int whence) {
  static const uint8_t zeros[PIPE_BUF];
  if (SYSCALL(SYS_lseek, descriptor, offset, whence) != -ESPIPE || whence != SEEK_CUR) return;
  for (long written = 0; offset > 0 && written >= 0; offset -= written)
    written = SYSCALL(SYS_write, descriptor, zeros, smaller(sizeof zeros, (uint64_t)offset));
}

EXPORT off_t lseek(int descriptor, off_t offset, int whence) {
  if (!offset && whence != SEEK_SET && descriptor_is_growing(descriptor))
    return INPUT_LONG(REAL(lseek)(descriptor, 0, whence), SOURCE_KERNEL, KERNEL_FILE_POSITION);
  FORWARD_UNLESS_OUTSIDE(lseek, descriptor, offset, whence);
  off_t place = -1;
  struct input input = {SOURCE_DESCRIPTOR, QUESTION_SEEK, &place, .size = sizeof place};
  if (!input_replay(&input)) {
    place = REAL(lseek)(descriptor, offset, whence);
    input_record(&input, place == -1 ? -errno : 0);
  } else if (input.result == 0) {
    HELD(description) = descriptor_get(descriptor);
    if (offset || whence != SEEK_CUR) description_note_move(description);
    if (description->traits & TRAIT_WRITTEN) seek_in_output(descriptor, offset, whence);
  }
  return with_errno(input.result) < 0 ? -1 : place;
}
ALSO_NAMED(lseek64, lseek);

EXPORT int ftruncate(int descriptor, off_t size) {
  FORWARD_UNLESS_OUTSIDE(ftruncate, descriptor, size);
  HELD(description) = descriptor_get(descriptor);
  description_note_move(description);
  return REAL(ftruncate)(descriptor, size);
}
ALSO_NAMED(ftruncate64, ftruncate);

EXPORT int ioctl(int descriptor, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *const answer = va_arg(rest, void *);
  va_end(rest);
  size_t size = request == TIOCGWINSZ ? sizeof(struct winsize) : 0;
  if (request == FIONREAD || request == TIOCGPGRP) size = sizeof(int);
  if (!size || !descriptors_are_tracked()) return REAL(ioctl)(descriptor, request, answer);
  HELD(description) = descriptor_get(descriptor);
  if (description->kind != DESCRIPTOR_OUTSIDE && description->kind != DESCRIPTOR_PIPE)
    return REAL(ioctl)(descriptor, request, answer);
  return INPUT(REAL(ioctl)(descriptor, request, answer),
               request == FIONREAD ? SOURCE_DESCRIPTOR : SOURCE_TERMINAL,
               QUESTION_IOCTL + (uint32_t)request, answer, .size = size);
}

EXPORT int fcntl(int descriptor, int command, ...) {
  va_list rest;
  va_start(rest, command);
  void *const argument = va_arg(rest, void *);
  va_end(rest);
  FORWARD_UNTRACKED(fcntl, descriptor, command, argument);
  if (command == F_DUPFD || command == F_DUPFD_CLOEXEC)
    return descriptor_duplicate(descriptor, command, (int)(intptr_t)argument);
  const bool is_state = command == F_GETFL || command == F_SETFL || command == F_GETPIPE_SZ ||
                        command == F_SETPIPE_SZ;
  if (is_state && descriptor_is_outside(descriptor))
    return INPUT(REAL(fcntl)(descriptor, command, argument), SOURCE_DESCRIPTOR,
                 .detail = QUESTION_FCNTL + (uint32_t)command);
  if (command == F_OFD_SETLK || command == F_OFD_SETLKW)
    return file_lock_range(descriptor, command, argument);
  if (command != F_SETLKW) return REAL(fcntl)(descriptor, command, argument);
  cancel_point();
  return CANCELLABLE(REAL(fcntl)(descriptor, command, argument));
}
ALSO_NAMED(fcntl64, fcntl);
