/* Threads that never progress, in runs that never end. A thread progresses when it passes a mark or
 * ends. One that waits to join another is never the victim, since the other says more.
 *
 *   livelock    No move leads out of a set of states, and a thread moves in it but never
 * progresses. deadlock    The same, but the only such threads are blocked. starvation  A thread
 * does not progress in a cycle, but could. The cycle is fair: every thread that is not blocked all
 * the way round moves in it.
 *
 * All three hold of the whole graph if they hold of the part that is known. */
#ifndef LIBRR_SEARCH_EXHAUSTIVE_LIVENESS_H
#define LIBRR_SEARCH_EXHAUSTIVE_LIVENESS_H

#include "search/exhaustive/graph.h"

struct lasso {
  enum verdict verdict; /* ok if there is none */
  uint32_t victim;
  uint32_t start; /* the state at which the cycle starts and ends */
  indices cycle;
};

/* The gravest, and of those the cheapest to reach. Marks as bad the states that cannot be left. */
void liveness_check(struct graph *graph, struct lasso *lasso);

#endif
