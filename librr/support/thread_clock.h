/* The kernel's numbers for the clocks that count one thread's processor time. */
#ifndef LIBRR_SUPPORT_THREAD_CLOCK_H
#define LIBRR_SUPPORT_THREAD_CLOCK_H

#include <stdint.h>
#include <time.h>

enum thread_time { THREAD_TIME_IN_USER_MODE = 1, THREAD_TIME_AS_SCHEDULED = 2 };
enum { THREAD_CLOCK_BIT = 4, THREAD_CLOCK_ID_SHIFT = 3 };

static inline clockid_t thread_clock(int32_t tid, enum thread_time what) {
  return (clockid_t)(~(uint32_t)tid << THREAD_CLOCK_ID_SHIFT | THREAD_CLOCK_BIT | what);
}

/* 0 for any other clock. */
static inline int32_t thread_of_clock(clockid_t clock) {
  return clock < 0 && clock & THREAD_CLOCK_BIT ? ~(clock >> THREAD_CLOCK_ID_SHIFT) : 0;
}

#endif
