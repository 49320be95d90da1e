/* The observer of a lock or a semaphore. */
#ifndef LIBRR_ALGORITHMS_COMMON_OBSERVER_H
#define LIBRR_ALGORITHMS_COMMON_OBSERVER_H

#include <librr/algorithms.h>

struct observer {
  rr_observer *call; /* or NULL */
  void *context;
};

static inline void observe(const struct observer *observer, int me, rr_stage stage) {
  if (observer->call) observer->call(observer->context, me, stage);
}

#endif
