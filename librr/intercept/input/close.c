/* The calls that close a descriptor, or give it another number. */
#include <fcntl.h>
#include <unistd.h>

#include "intercept/cancel.h"
#include "intercept/input/numbering.h"
#include "intercept/input/pipe.h"

/* Closes `number`; unless `source` is negative, by duplicating that onto it. The other end of a
 * pipe sees this, so there it is an event. */
static long replace(int number, int source, int flags) {
  HELD(old) = descriptor_find(number);
  const bool is_event = old && old->kind == DESCRIPTOR_PIPE && local.thread;
  struct step step;
  if (old && source < 0) numbering_free();
  if (is_event) pipe_begin_closing(old, &step);
  descriptor_install(number, source < 0 ? NULL : descriptor_get(source));
  const long result =
      source < 0 ? SYSCALL(SYS_close, number) : SYSCALL(SYS_dup3, source, number, flags);
  if (is_event) seam_end(&step, ACCESS_WRITE);
  if (result < 0) descriptor_install(number, NULL);
  return result;
}

int descriptor_close(int descriptor) {
  return (int)with_errno(replace(descriptor, -1, 0));
}

EXPORT int close(int descriptor) {
  FORWARD_UNTRACKED(close, descriptor);
  cancel_point();
  return descriptor_close(descriptor);
}

static void close_known(unsigned first, unsigned last) {
  for (uint64_t number = first; number <= last && number < (uint64_t)descriptors_end(); number++) {
    HELD(description) = descriptor_find((int)number);
    if (description) replace((int)number, -1, 0);
  }
}

EXPORT int close_range(unsigned first, unsigned last, int flags) {
  if (descriptors_are_tracked() && flags == 0) close_known(first, last);
  return REAL(close_range)(first, last, flags);
}

EXPORT void closefrom(int first) {
  if (descriptors_are_tracked()) close_known(first < 0 ? 0 : (unsigned)first, UINT_MAX);
  REAL(closefrom)(first);
}

EXPORT int shutdown(int descriptor, int how) {
  FORWARD_UNLESS(descriptors_are_tracked() && local.thread, shutdown, descriptor, how);
  HELD(description) = descriptor_find(descriptor);
  FORWARD_UNLESS(description && description->kind == DESCRIPTOR_PIPE, shutdown, descriptor, how);
  struct step step;
  pipe_begin_closing(description, &step);
  const long result = SYSCALL(SYS_shutdown, descriptor, how);
  seam_end(&step, ACCESS_WRITE);
  return (int)with_errno(result);
}

EXPORT int dup3(int source, int number, int flags) {
  const bool is_valid = source != number && !(flags & ~O_CLOEXEC) && source >= 0 &&
                        SYSCALL(SYS_fcntl, source, F_GETFD) >= 0;
  FORWARD_UNLESS(descriptors_are_tracked() && is_valid, dup3, source, number, flags);
  return (int)with_errno(replace(number, source, flags));
}

EXPORT int dup2(int source, int number) {
  FORWARD_UNLESS(descriptors_are_tracked() && source != number, dup2, source, number);
  return dup3(source, number, 0);
}

int descriptor_duplicate(int source, int command, int least) {
  const int copy = (int)SYSCALL(SYS_fcntl, source, command, least);
  return (int)with_errno(copy < 0 ? copy : descriptor_adopt(copy, descriptor_get(source)));
}

EXPORT int dup(int source) {
  FORWARD_UNTRACKED(dup, source);
  return descriptor_duplicate(source, F_DUPFD, 0);
}
