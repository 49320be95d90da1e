#include "analysis/merge.h"
#include "analysis/show.h"

static enum next find_event_on(struct trace *trace, uint32_t object, struct error *error) {
  enum next next = NEXT_END;
  for (uint32_t thread = 0; next == NEXT_END && thread < trace->threads; thread++) {
    struct cursor *cursor = cursor_open(trace, thread);
    while ((next = cursor_next(cursor, error)) == NEXT_FOUND)
      if (cursor->event.object == object && event_is_in_sequence(&cursor->event)) break;
    cursor_close(cursor);
  }
  return next;
}

bool view_open(struct view *view, struct trace *trace, const char *object, struct error *error) {
  *view = (struct view){.trace = trace};
  labels_open(&view->labels, trace);
  if (!object) return true;
  view->object = labels_find(&view->labels, object);
  const enum next next = view->object ? find_event_on(trace, view->object, error) : NEXT_END;
  return next == NEXT_END ? labels_fail_unknown(&view->labels, object, error) : next == NEXT_FOUND;
}

void view_close(struct view *view) {
  labels_close(&view->labels);
}
