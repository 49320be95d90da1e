/* A lane's gate, through which other threads learn that its tenant has stopped using a cell.
 *
 * The fast path has no fence, so a tenant may go by a cell that another thread has just locked. The
 * other thread therefore shuts the gate, and the tenant's next hook settles the accesses before it
 * and opens the gate again, with a full fence and a new generation. From then on it sees the lock.
 * A tenant that waits parks its gate, so that nobody waits for it. */
#ifndef LIBRR_RUNTIME_MEMORY_GATE_H
#define LIBRR_RUNTIME_MEMORY_GATE_H

#include "runtime/fault.h"
#include "runtime/memory/lane.h"

enum gate {
  GATE_PARKED, /* all is settled, and the tenant will open the gate before it looks at a cell */
  GATE_OPEN,
  GATE_SHUT,
  GATE_FENCED, /* shut, and seen to be: no hook gets through that the lane does not show yet */
  GATE_STATE = 3,
  GATE_SLEEPERS = 4,
  GATE_GENERATION = 8,
};

/* The tenant's accesses up to `number` are over, and its leases for them run out. */
static inline void gate_settle(struct lane *lane, uint64_t number) {
  if (unlikely(number >= STAMP_FOR_GOOD / 2))
    fault_give_up("a thread made more than the limit of 70 trillion memory accesses");
  lane->horizon = STAMP_FOR_GOOD - number;
  store_release(&lane->settled, number);
}

static inline void gate_turn(struct lane *lane, enum gate state) {
  const uint32_t next = (load_relaxed(&lane->gate) | (GATE_GENERATION - 1)) + 1;
  if (unlikely(exchange(&lane->gate, next | state) & GATE_SLEEPERS))
    futex_wake(&lane->gate, INT_MAX);
}

/* Both follow gate_settle. */
static inline void gate_open(struct lane *lane) {
  store_relaxed(&lane->stop, STOP_NEVER);
  gate_turn(lane, GATE_OPEN);
}

static inline void gate_park(struct lane *lane) {
  store_relaxed(&lane->stop, 0);
  gate_turn(lane, GATE_PARKED);
}

#endif
