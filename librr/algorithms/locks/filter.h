/* The waiting rooms of the filter lock, which l-exclusion shares. */
#ifndef LIBRR_ALGORITHMS_LOCKS_FILTER_H
#define LIBRR_ALGORITHMS_LOCKS_FILTER_H

#include "algorithms/locks/lock.h"

struct filter {
  rr_lock lock;
  shared_int *level;  /* by thread: the level that it tries to pass */
  shared_int *victim; /* by level: the thread that came last */
};

void filter_make(void *self, const struct maker *maker);
void filter_release(void *self, int me);

/* Passes one level. The last to come waits while `crowd` others are there or beyond. */
void filter_pass(struct filter *filter, int me, int level, int crowd);

#endif
