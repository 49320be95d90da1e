/* The attempts at a lock that have a flag for each of two threads, and nothing else. */
#ifndef LIBRR_ALGORITHMS_BROKEN_FLAGS_H
#define LIBRR_ALGORITHMS_BROKEN_FLAGS_H

#include "algorithms/broken/broken.h"
#include "algorithms/locks/lock.h"

struct flags {
  rr_lock lock;
  shared_bool flag[2];
};

void flags_make(void *self, const struct maker *maker);
void flags_release(void *self, int me);

#define FLAGS_LOCK(take)                                                                  \
  {                                                                                       \
    .size = sizeof(struct flags), .for_two = true, .make = flags_make, .acquire = (take), \
    .release = flags_release                                                              \
  }

#endif
