/* A binary semaphore on a futex: all sleeping here comes down to this. One that starts open is a
 * mutex; one that starts shut is a place where a thread waits to be let through. */
#ifndef LIBRR_ALGORITHMS_COMMON_GATE_H
#define LIBRR_ALGORITHMS_COMMON_GATE_H

#include "algorithms/common/maker.h"

typedef shared_bool gate; /* true if open */

static inline void gate_make(gate *self, const struct maker *maker, const char *name, bool open) {
  *self = (gate)RR_VALUE(open);
  maker_name(maker, &self->rr_guard, name);
}

/* Goes through and shuts it again. */
static inline void gate_pass(gate *self) {
  while (!RR_EXCHANGE(*self, false)) RR_WAIT(*self, false);
}

/* Opening an open gate changes nothing. */
static inline void gate_open(gate *self) {
  RR_WRITE(*self, true);
  RR_WAKE(*self);
}

#endif
