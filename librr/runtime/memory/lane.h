/* Finding lanes, and what a thread remembers about those of others. */
#ifndef LIBRR_RUNTIME_MEMORY_LANE_H
#define LIBRR_RUNTIME_MEMORY_LANE_H

#include "runtime/memory/shadow.h"
#include "runtime/thread.h"

_Static_assert(CHANNEL_MAX_SLOTS <= 1 << (62 - STAMP_BITS), "a lane's number must fit in a cell");

#define STOP_NEVER UINT64_MAX

static inline struct lane *lane_at(uint32_t index) {
  return &runtime.channel->slots[index].lane;
}

static inline uint32_t lane_index(const struct lane *lane) {
  return cell_owner(lane->key);
}

static inline const struct slot *lane_slot(const struct lane *lane) {
  return (const struct slot *)((const uint8_t *)lane - offsetof(struct slot, lane));
}

/* Whether the tenant sleeps in the runtime. It passes a full fence before it goes on. */
static inline bool lane_is_asleep(const struct lane *lane) {
  return (load_ordered(&lane_slot(lane)->state) & ~(uint32_t)STATE_POKED) > STATE_DROWSY;
}

enum { PEERS = 64 };

/* A cache, so forgetting only costs time and space. */
struct peer {
  uint32_t id;      /* a lane in a recording, a thread in a replay */
  uint64_t ordered; /* our next access comes after this one of the peer's */
  uint64_t expired; /* and so do its leases up to this stamp, which have run out */
};

static inline struct peer *peer_of(struct thread *self, uint32_t id) {
  struct peer *peer = &self->memory.peers[id % PEERS];
  if (unlikely(peer->id != id)) *peer = (struct peer){.id = id};
  return peer;
}

#endif
