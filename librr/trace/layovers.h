/* A layover is a place at which a replay keeps a thread until no other can move, so that what
 * no event orders is written and read in time. Free of dependencies: the runtime includes it. */
#ifndef LIBRR_TRACE_LAYOVERS_H
#define LIBRR_TRACE_LAYOVERS_H

#include <stdint.h>

enum { MOST_LAYOVERS = 64 };

/* A step is a numbered event or a call that prints. For stretches, see runtime/pace.h. */
enum layover_kind {
  LAYOVER_AT_ONCE,    /* after so many steps */
  LAYOVER_LATE,       /* after each sleep and futex call between then and its next step */
  LAYOVER_IN_STRETCH, /* after so many stretches, inside the next, which ends there */
};

struct layover {
  uint32_t thread;
  enum layover_kind kind;
  uint64_t after;
  uint32_t instruction; /* in a stretch: before which, from 1, as runtime/stepping.h counts them */
};

/* Of the threads that are kept, the first in this list goes on first. */
struct layovers {
  uint32_t count;
  struct layover items[MOST_LAYOVERS];
};

#endif
