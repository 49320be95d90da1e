/* A layover is a place at which a replay keeps a thread until no other can move, so that a flag
 * which no event orders is written and read in time. Free of dependencies: the runtime includes it.
 */
#ifndef LIBRR_TRACE_LAYOVERS_H
#define LIBRR_TRACE_LAYOVERS_H

#include <stdbool.h>
#include <stdint.h>

enum { MOST_LAYOVERS = 64 };

struct layover {
  uint32_t thread;
  bool late;      /* not at once, but after each sleep and futex call before its next step */
  uint64_t steps; /* the numbered events and the calls that print which it has made by then */
};

/* Of the threads that are kept, the first in this list goes on first. */
struct layovers {
  uint32_t count;
  struct layover items[MOST_LAYOVERS];
};

#endif
