#include "analysis/check/holdings.h"

#include <stdlib.h>
#include <string.h>

#include "trace/cursor.h"

enum holding_change holdings_apply(struct holdings *holdings, const struct event *event,
                                   uint64_t number) {
  const enum lock_effect effect = event_lock_effect(event);
  if (effect == LOCK_UNTOUCHED) return HOLDING_SAME;
  size_t after = holdings->all.count;
  while (after && holdings->all.items[after - 1].hold.object != event->object) after--;
  struct entered_hold *held = after ? &holdings->all.items[after - 1] : NULL;
  if (effect == LOCK_ACQUIRED || effect == LOCK_ACQUIRED_SHARED) {
    if (held) {
      held->depth++;
      return HOLDING_SAME;
    }
    *VECTOR_ADD(&holdings->all) =
        (struct entered_hold){{event->object, effect == LOCK_ACQUIRED_SHARED, number}, 1};
    return HOLDING_GAINED;
  }
  if (!held) return HOLDING_FOREIGN;
  /* A robust mutex goes at all its levels when its owner ends. */
  if (--held->depth && !event->value) return HOLDING_SAME;
  memmove(held, held + 1, (holdings->all.count-- - after) * sizeof *held);
  return HOLDING_LOST;
}

static int by_thread_and_event(const void *left, const void *right) {
  const struct site *a = *(struct site *const *)left, *b = *(struct site *const *)right;
  if (a->thread != b->thread) return a->thread < b->thread ? -1 : 1;
  return (a->event > b->event) - (a->event < b->event);
}

/* The sites are one thread's, in order. */
static bool ask_of_thread(struct lock_lists *lists, struct site *const *sites, size_t count,
                          struct evidence *evidence, struct error *error) {
  const uint32_t thread = sites[0]->thread;
  struct cursor *cursor = cursor_open(evidence->trace, thread);
  struct holdings holdings = {0};
  enum next next = cursor_next(cursor, error);
  for (size_t i = 0; i < count; i++) {
    for (; next == NEXT_FOUND && cursor->number < sites[i]->event;
         next = cursor_next(cursor, error))
      holdings_apply(&holdings, &cursor->event, cursor->number);
    for (size_t j = 0; j < holdings.all.count; j++) {
      const struct hold hold = holdings.all.items[j].hold;
      *VECTOR_ADD(&lists->all) = (struct listed_hold){sites[i], hold};
      evidence_ask_event(evidence, thread, hold.event);
    }
  }
  free(holdings.all.items);
  cursor_close(cursor);
  return next != NEXT_FAILED;
}

bool lock_lists_ask(struct lock_lists *lists, const struct findings *findings,
                    struct evidence *evidence, struct error *error) {
  VECTOR(struct site *) sites = {0};
  for (size_t i = 0; i < findings->all.count; i++) {
    struct sites *own = &findings->all.items[i]->sites;
    for (struct site *site = own->all.items; site && site < own->all.items + own->all.count; site++)
      if (site->lists_locks && site->thread < evidence->trace->threads) *VECTOR_ADD(&sites) = site;
  }
  if (sites.count) qsort(sites.items, sites.count, sizeof(struct site *), by_thread_and_event);
  bool read = true;
  for (size_t first = 0, end = 0; read && first < sites.count; first = end) {
    while (end < sites.count && sites.items[end]->thread == sites.items[first]->thread) end++;
    read = ask_of_thread(lists, sites.items + first, end - first, evidence, error);
  }
  free(sites.items);
  return read;
}

void lock_lists_fill(struct lock_lists *lists, const struct evidence *evidence) {
  for (size_t i = 0; i < lists->all.count; i++) {
    struct site *site = lists->all.items[i].site;
    const struct hold *hold = &lists->all.items[i].hold;
    *VECTOR_ADD(&site->locks) =
        (struct held_lock){label_of(&evidence->labels, hold->object), hold->shared,
                           evidence_event_stack(evidence, site->thread, hold->event)};
  }
  free(lists->all.items);
  *lists = (struct lock_lists){0};
}
