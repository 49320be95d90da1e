#include "runtime/memory/ledger.h"

#include "runtime/log.h"
#include "runtime/sleep.h"

static bool has_room(const struct slot *slot) {
  const struct ring *ring = &slot->log;
  return ring->size - (ring->head - load_acquire(&ring->tail)) >= CODEC_MAX_BYTES;
}

void ledger_put_slowly(struct thread *self, enum event_kind kind, uint64_t value) {
  if (!has_room(self->slot)) sleep_until_served(self->slot, has_room);
  log_event(self, &(struct event){.kind = kind, .value = value}, NULL);
}

static void put_dependency(struct thread *self, uint32_t thread, struct past past) {
  struct dependency_codec *codec = &self->memory.codec;
  if (codec->peer != thread) ledger_put(self, EVENT_PEER, codec->peer = thread);
  ledger_put(self, past.away ? EVENT_AFTER_AWAY : EVENT_AFTER, dependency_put(codec, past.number));
}

/* Every tenant's first access is an empty one that comes after all of the former tenant's, so it
 * stands in for those. */
static uint32_t find_tenant(const struct lane *lane, struct past *past) {
  for (;; SYSCALL(SYS_sched_yield)) {
    const uint32_t tenancies = load_acquire(&lane->tenancies), thread = load_acquire(&lane->thread);
    const uint64_t base = load_acquire(&lane->base);
    if (tenancies & 1 || load_acquire(&lane->tenancies) != tenancies) continue;
    *past = past->number > base ? (struct past){past->number - base, past->away}
                                : (struct past){.number = 1};
    return thread;
  }
}

void ledger_depend(struct thread *self, uint32_t other, struct past past) {
  struct lane *lane = &self->slot->lane;
  if (other == lane_index(lane)) return;
  struct peer *peer = peer_of(self, other);
  if (past.number <= peer->ordered) return;
  peer->ordered = past.number;
  const uint32_t thread = find_tenant(lane_at(other), &past);
  ledger_count(self, lane, lane->count - 1);
  put_dependency(self, thread, past);
}

void ledger_inherit(struct thread *self) {
  const struct lane *lane = &self->slot->lane;
  put_dependency(self, lane->thread, (struct past){.number = lane->settled - lane->base});
}
