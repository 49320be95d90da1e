/* A timestamp system: each thread has a label, and can take one that is later than all that were
 * there when it began. These labels are unbounded, which at 63 bits does no harm. */
#ifndef LIBRR_ALGORITHMS_LOCKS_TIMESTAMPS_H
#define LIBRR_ALGORITHMS_LOCKS_TIMESTAMPS_H

#include "algorithms/common/maker.h"

struct timestamps {
  shared_long *label;
  int threads;
};

struct timestamp {
  long label;
  int thread; /* breaks ties, so that the order is total */
};

void timestamps_make(struct timestamps *system, const struct maker *maker);
struct timestamp timestamp_of(struct timestamps *system, int thread);
struct timestamp timestamp_renew(struct timestamps *system, int me);
bool timestamp_precedes(struct timestamp a, struct timestamp b);

#endif
