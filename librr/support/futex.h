/* Sleeping in the kernel. These futexes work across processes, because the launcher wakes the
 * program's threads and they wake it. None of these calls is a cancellation point. */
#ifndef LIBRR_SUPPORT_FUTEX_H
#define LIBRR_SUPPORT_FUTEX_H

#include <linux/futex.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <time.h>

#include "support/arch.h"

#define MICROSECOND UINT64_C(1000)
#define MILLISECOND UINT64_C(1000000)
#define SECOND UINT64_C(1000000000)

struct deadline {
  clockid_t clock; /* CLOCK_REALTIME or CLOCK_MONOTONIC */
  struct timespec time;
};

static inline struct timespec to_timespec(uint64_t nanoseconds) {
  return (struct timespec){(time_t)(nanoseconds / SECOND), (long)(nanoseconds % SECOND)};
}

/* Both return 0, -EAGAIN, -EINTR or -ETIMEDOUT. A NULL deadline never comes. */
static inline long futex_wait_until(uint32_t *word, uint32_t seen,
                                    const struct deadline *deadline) {
  const int clock = deadline && deadline->clock == CLOCK_REALTIME ? FUTEX_CLOCK_REALTIME : 0;
  return SYSCALL(SYS_futex, word, FUTEX_WAIT_BITSET | clock, seen,
                 deadline ? &deadline->time : NULL, NULL, FUTEX_BITSET_MATCH_ANY);
}

static inline long futex_wait_for(uint32_t *word, uint32_t seen, uint64_t nanoseconds) {
  const struct timespec time = to_timespec(nanoseconds);
  return SYSCALL(SYS_futex, word, FUTEX_WAIT, seen, &time);
}

static inline void futex_wake(uint32_t *word, int count) {
  SYSCALL(SYS_futex, word, FUTEX_WAKE, count);
}

static inline void nap(uint64_t nanoseconds) {
  const struct timespec time = to_timespec(nanoseconds);
  SYSCALL(SYS_nanosleep, &time);
}

#endif
