/* The launcher's end of the channel. */
#ifndef LIBRR_LAUNCH_SEGMENT_H
#define LIBRR_LAUNCH_SEGMENT_H

#include "channel/channel.h"
#include "support/error.h"

/* Has `extra` bytes from scripts_offset on. `id` is what the runtime attaches by. */
struct channel *segment_create(uint64_t extra, int *id, struct error *error);
void segment_destroy(struct channel *channel);

/* Makes a thread that sleeps in the runtime look at the channel again. */
void segment_poke(struct slot *slot);

/* Tells a thread that its log was drained, its feed filled or its note answered. */
void segment_serve(struct slot *slot);

static inline bool segment_is_live(const struct channel *channel, uint32_t index) {
  return load_acquire(&channel->slot_use[index]) == SLOT_LIVE;
}

static inline enum state segment_state(const struct slot *slot) {
  return load_ordered(&slot->state) & ~(uint32_t)STATE_POKED;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `slot` is a name that it declares */
#define FOR_EACH_LIVE_SLOT(slot, channel)                                      \
  for (struct slot *slot = (channel)->slots;                                   \
       slot < (channel)->slots + load_acquire(&(channel)->slots_used); slot++) \
    if (segment_is_live(channel, (uint32_t)(slot - (channel)->slots)))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
