#ifndef LIBRR_SUPPORT_CLOCK_H
#define LIBRR_SUPPORT_CLOCK_H

#include "support/futex.h"

/* Monotonic nanoseconds, for the tools. Inside the user's process this would be an event. */
static inline uint64_t clock_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}

#endif
