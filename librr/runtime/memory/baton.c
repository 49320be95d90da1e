#include "runtime/memory/baton.h"

#include "runtime/memory/lane.h"

/* Whether this thread takes part in a parallel recording, and has made a hook since any exec. */
static bool is_claiming(const struct memory_state *state) {
  return state->peers && state->lane->cells;
}

void memory_leave_baton(uint64_t *baton) {
  const struct memory_state *state = &local.thread->memory;
  if (is_claiming(state)) *baton = cell_lease(lane_index(state->lane), state->lane->settled);
}

void memory_take_baton(const struct object *lock, uint64_t *baton) {
  struct thread *self = local.thread;
  if (!lock->version) *baton = 0; /* a copy of a lock does not share its order */
  if (!*baton || !is_claiming(&self->memory)) return;
  const uint64_t settled = cell_stamp(*baton);
  if (cell_owner(*baton) == lane_index(self->memory.lane)) return;
  struct peer *peer = peer_of(self, cell_owner(*baton));
  if (peer->expired < settled) peer->expired = settled;
  if (peer->ordered < settled) peer->ordered = settled;
}
