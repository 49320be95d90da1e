#include "analysis/diff/compare.h"
#include "trace/cursor.h"

static enum next next_engine_event(struct cursor *cursor, struct error *error) {
  enum next next = NEXT_END;
  while ((next = cursor_next(cursor, error)) == NEXT_FOUND)
    if (event_info(cursor->event.kind)->role == ROLE_ENGINE) break;
  return next;
}

static bool compare_thread(struct cursor *a, struct cursor *b, bool *same, struct error *error) {
  for (;;) {
    const enum next in_a = next_engine_event(a, error);
    const enum next in_b = in_a == NEXT_FAILED ? in_a : next_engine_event(b, error);
    if (in_b == NEXT_FAILED) return false;
    *same = in_a == in_b;
    if (in_a == NEXT_END || in_b == NEXT_END) return true;
    *same = a->number == b->number && a->event.kind == b->event.kind &&
            a->event.version == b->event.version && a->event.value == b->event.value;
    if (!*same) return true;
  }
}

bool compare_engines(struct execution sides[SIDES], bool *same, struct error *error) {
  bool compared = true;
  *same = sides[0].trace->threads == sides[1].trace->threads;
  for (uint32_t thread = 0; compared && *same && thread < sides[0].trace->threads; thread++) {
    struct cursor *a = cursor_open(sides[0].trace, thread);
    struct cursor *b = cursor_open(sides[1].trace, thread);
    compared = compare_thread(a, b, same, error);
    cursor_close(a);
    cursor_close(b);
  }
  return compared;
}
