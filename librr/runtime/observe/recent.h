/* What one thread has accessed since it last released. Doing so again leaves nothing to check or
 * remember. The cells know that too, but this is 30 times as dense, and so stays in the cache. */
#ifndef LIBRR_RUNTIME_OBSERVE_RECENT_H
#define LIBRR_RUNTIME_OBSERVE_RECENT_H

#include "runtime/observe/order.h"

enum {
  RECENT_GRAIN = 4,
  RECENT_SPAN = 32 * RECENT_GRAIN,
  RECENT_SPANS = 1 << 15,
  RECENT_ROUND_SHIFT = 41, /* above the number of any span */
};

struct recent_span {
  uint64_t tag;       /* its number and the round */
  uint32_t grains[2]; /* a bit for each that was read or written; for each that was written */
};

/* All zero is empty. */
struct recent {
  struct recent_span *spans;
  uint64_t epoch; /* of the view, plus one, for which this round holds */
  uint64_t round;
};

/* Neighbours stay neighbours, but arrays that are a power of two apart do not collide. */
static inline struct recent_span *recent_place(const struct recent *recent, uintptr_t number) {
  enum { SKEW = 4099 };
  return &recent->spans[(number + number / RECENT_SPANS * SKEW) % RECENT_SPANS];
}

void recent_start_round(struct recent *recent, const struct view *view);

/* Notes a plain access, and returns whether it is a repeat. It may say no in doubt. */
static inline bool recent_visit(struct recent *recent, const struct view *view, uintptr_t address,
                                size_t size, uint32_t flags) {
  const uintptr_t number = address / RECENT_SPAN, first = address % RECENT_SPAN;
  if (view_is_young(view) || (address | size) % RECENT_GRAIN || first + size > RECENT_SPAN)
    return false;
  if (unlikely(recent->epoch != view->epoch + 1)) recent_start_round(recent, view);
  struct recent_span *span = recent_place(recent, number);
  const uint64_t tag = number | recent->round;
  const uint32_t grains =
      (uint32_t)(((UINT64_C(1) << size / RECENT_GRAIN) - 1) << first / RECENT_GRAIN);
  if (span->tag != tag) *span = (struct recent_span){.tag = tag};
  if (!(grains & ~span->grains[flags & TOUCH_WRITE])) return true;
  span->grains[0] |= grains;
  span->grains[flags & TOUCH_WRITE] |= grains;
  return false;
}

void recent_forget(struct recent *recent, uintptr_t start, size_t size);

#endif
