#include "intercept/kernel/file_lock.h"

#include <sys/file.h>

#include "intercept/kernel/use.h"

static bool waits(const struct use *use, enum manner manner) {
  return manner == MANNER_PATIENT || (manner == MANNER_AS_ASKED && use->may_wait);
}

static int64_t lock_file(const struct use *use, enum manner manner) {
  const int *operation = use->context;
  return SYSCALL(SYS_flock, use->descriptor,
                 (*operation & ~LOCK_NB) | (waits(use, manner) ? 0 : LOCK_NB));
}

/* Even a change of the lock's type that fails gives up the old one. */
static void unlock_file(const struct use *use) {
  SYSCALL(SYS_flock, use->descriptor, LOCK_UN);
}

EXPORT int flock(int descriptor, int operation) {
  return (int)use_make(&(struct use){USE_OF_LOCK, lock_file, &operation, descriptor,
                                     .may_wait = !(operation & LOCK_NB),
                                     .has_failed = unlock_file});
}

static int64_t lock_range(const struct use *use, enum manner manner) {
  return or_errno(
      REAL(fcntl)(use->descriptor, waits(use, manner) ? F_OFD_SETLKW : F_OFD_SETLK, use->context));
}

int file_lock_range(int descriptor, int command, struct flock *range) {
  const bool blocks = command == F_OFD_SETLKW;
  return (int)use_make(&(struct use){USE_OF_LOCK, lock_range, range, descriptor, .may_wait = blocks,
                                     .is_cancellation_point = blocks});
}
