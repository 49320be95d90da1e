#include "runtime/observe/recent.h"

#include "runtime/observe/arena.h"

void recent_start_round(struct recent *recent, const struct view *view) {
  struct recent_span *spans = ARENA_TABLE(&recent->spans, RECENT_SPANS);
  recent->epoch = view->epoch + 1;
  recent->round += UINT64_C(1) << RECENT_ROUND_SHIFT;
  for (size_t i = 0; !recent->round && i < RECENT_SPANS; i++) spans[i].tag = 0;
}

void recent_forget(struct recent *recent, uintptr_t start, size_t size) {
  enum { MOST_SPANS = 64 };
  if (size > (size_t)MOST_SPANS * RECENT_SPAN) recent->epoch = 0;
  for (uintptr_t number = start / RECENT_SPAN;
       recent->epoch && number <= (start + size) / RECENT_SPAN; number++)
    recent_place(recent, number)->tag = 0;
}
