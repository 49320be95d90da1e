/* In order of cost: the holder has settled or is parked; it answers at its next hook; a fence shows
 * that the access it may be about to make is elsewhere; it comes back; a vigil shows that it has
 * made that access. */
#include "runtime/memory/revoke.h"

#include <linux/membarrier.h>

#include "runtime/memory/footprint.h"
#include "runtime/memory/gate.h"
#include "runtime/memory/vigil.h"

enum { ANSWER_SPINS = 150 }; /* about as long as the fence takes */

struct request {
  struct lane *holder;
  uint32_t index;
  uint64_t stamp;
  uint32_t first_gate, gate;
  struct past past;
};

void revoke_prepare(void) {
  SYSCALL(SYS_membarrier, MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED);
}

/* Pairs with the compiler barrier in hook_pass, and stands in for a fence there. */
static bool fence_other_threads(void) {
  return SYSCALL(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED) == 0;
}

static bool has_let_go(struct request *request) {
  const struct lane *holder = request->holder;
  request->gate = load_ordered(&holder->gate);
  request->past = (struct past){.number = load_acquire(&holder->settled)};
  return request->past.number >= request->stamp || (request->gate & GATE_STATE) == GATE_PARKED ||
         (request->gate ^ request->first_gate) >= GATE_GENERATION;
}

/* Only for a holder that is known to look at the cells afresh before any later access. */
static bool has_settled_all(struct request *request) {
  request->past = (struct past){.number = load_acquire(&request->holder->settled)};
  return request->past.number == load_acquire(&request->holder->count);
}

static void change_gate(struct request *request, enum gate from, enum gate to) {
  uint32_t gate = request->gate;
  if ((gate & GATE_STATE) == from)
    compare_exchange(&request->holder->gate, &gate, (gate & ~(uint32_t)GATE_STATE) | to);
}

/* Returns whether the holder has let go by itself. */
static bool ask(struct request *request) {
  change_gate(request, GATE_OPEN, GATE_SHUT);
  store_ordered(&request->holder->stop, 0);
  for (uint32_t spins = runtime.cores > 1 ? ANSWER_SPINS : 0; !has_let_go(request); spins--) {
    if (!spins) return false;
    cpu_relax();
  }
  return true;
}

/* Behind a fenced gate, only the hook that the lane shows can get through. */
static bool is_elsewhere(struct request *request, uint64_t number) {
  const struct lane *holder = request->holder;
  struct reach reaches[2];
  for (int i = 0; i < 2; i++)
    reaches[i] = (struct reach){load_acquire(&holder->reaches[i].address),
                                load_acquire(&holder->reaches[i].shape)};
  if (has_settled_all(request)) return true; /* after the reaches, which settling clears */
  struct footprint footprint;
  footprint_of(&footprint, reaches, number);
  request->past = (struct past){.number = number - 1};
  return load_acquire(&holder->count) == number &&
         footprint_next(&footprint, request->index) != request->index;
}

static void sleep_on_gate(struct request *request, uint64_t nanoseconds) {
  uint32_t *gate = &request->holder->gate, seen = request->gate;
  if (compare_exchange(gate, &seen, seen | GATE_SLEEPERS))
    futex_wait_for(gate, seen | GATE_SLEEPERS, nanoseconds);
}

static void outwait(struct request *request) {
  struct lane *holder = request->holder;
  for (struct vigil vigil = {0}; !has_let_go(request);) {
    const uint64_t number = load_acquire(&holder->count);
    const bool fenced = (request->gate & GATE_STATE) == GATE_FENCED;
    if (fenced && is_elsewhere(request, number)) return;
    /* Where the kernel has no fence for us, the time of a sleep has drained the holder's stores. */
    if (vigil_look(&vigil, holder, number) &&
        (fenced || (vigil.looks > 1 && load_ordered(&holder->count) == number))) {
      request->past = (struct past){number, true};
      return;
    }
    sleep_on_gate(request, vigil_interval(&vigil));
  }
}

struct past revoke_cell(struct lane *holder, uint32_t index, uint64_t stamp) {
  struct request request = {holder, index, stamp, .first_gate = load_ordered(&holder->gate)};
  if (has_let_go(&request)) return request.past;
  if ((request.gate & GATE_STATE) != GATE_FENCED) {
    if ((lane_is_asleep(holder) && has_settled_all(&request)) || ask(&request)) return request.past;
    if (fence_other_threads()) change_gate(&request, GATE_SHUT, GATE_FENCED);
  }
  outwait(&request);
  return request.past;
}
