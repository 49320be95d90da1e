#include "analysis/diff/excerpt.h"

#include <string.h>

#include "analysis/diff/accesses.h"

static bool repeats(const struct spot *first, const struct spot *second) {
  const struct event *a = &first->event, *b = &second->event;
  return a->access == ACCESS_READ && b->access == ACCESS_READ && first->thread == second->thread &&
         a->kind == b->kind && a->object == b->object && a->version == b->version &&
         a->outcome == b->outcome;
}

/* Returns whether more are wanted. */
static bool add(struct excerpt *excerpt, const struct spot *spot, bool before) {
  struct spot *spots = excerpt->spots;
  if (excerpt->count > (before ? 0 : excerpt->focus) && repeats(&spots[excerpt->count - 1], spot)) {
    spots[excerpt->count - 1].event.count += spot->event.count;
    return true;
  }
  if (before && excerpt->count == EXCERPT_BEFORE) {
    memmove(spots, spots + 1, --excerpt->count * sizeof *spots);
    excerpt->more_before = true;
  }
  excerpt->more_after = excerpt->count == EXCERPT_SPOTS;
  if (excerpt->more_after) return false;
  spots[excerpt->count++] = *spot;
  if (before) excerpt->focus = excerpt->count;
  return true;
}

bool excerpt_thread(struct excerpt *excerpt, struct trace *trace, const struct spot *spot,
                    struct error *error) {
  *excerpt = (struct excerpt){0};
  const uint64_t focus = spot->number ? spot->number : UINT64_MAX;
  struct cursor *cursor = cursor_open(trace, spot->thread);
  enum next next = NEXT_END;
  while ((next = cursor_next(cursor, error)) == NEXT_FOUND) {
    if (!event_is_numbered(cursor->event.kind)) continue;
    struct spot here = {.event = cursor->event, .thread = spot->thread, .number = cursor->number};
    if (here.number < focus) { /* a run of reads may lie on both sides */
      if (here.event.count > focus - here.number) here.event.count = focus - here.number;
      add(excerpt, &here, true);
      here.number += here.event.count;
      here.event.count = cursor->event.count - here.event.count;
    }
    if (here.event.count && !add(excerpt, &here, false)) break;
  }
  cursor_close(cursor);
  return next != NEXT_FAILED;
}

bool excerpt_object(struct excerpt *excerpt, const struct execution *execution, uint32_t object,
                    uint64_t version, struct error *error) {
  *excerpt = (struct excerpt){0};
  struct accesses accesses;
  accesses_open(&accesses, execution);
  const struct spot *spot = &accesses.spot;
  enum next next = NEXT_END;
  while (object && (next = accesses_next(&accesses, error)) == NEXT_FOUND)
    if (spot->event.object == object && !add(excerpt, spot, spot->event.version < version)) break;
  accesses_close(&accesses);
  return next != NEXT_FAILED;
}
