#include "runtime/query.h"

#include "runtime/follow.h"
#include "runtime/heap/heap.h"

static bool is_heap(enum event_kind kind) {
  return event_info(kind)->role == ROLE_HEAP;
}

static bool is_query(enum event_kind kind) {
  return kind == EVENT_QUERY;
}

/* Whether a query that meets this kind of event is the likelier of the two to be out of place. */
static bool outranks_query(enum event_kind kind) {
  return !follow_is_best_effort(kind) || !follow_program_differs();
}

// NOLINTNEXTLINE(readability-non-const-parameter): the atomic writes through it
static void note(uint32_t *sources, uint64_t value) {
  const uint32_t bit = UINT32_C(1) << source_of(value) % 32;
  if (!(load_relaxed(sources) & bit)) fetch_or(sources, bit);
}

/* Whether the trace has the step's query a little later, with nothing strict before it. It looks
 * only as far as the feed is in one piece. */
static bool comes_soon(struct thread *self, const struct step *step) {
  enum { LOOKAHEAD = 24 };
  if (self->feed.next.kind != EVENT_QUERY) return false;
  feed_open(self);
  struct codec codec = self->feed.codec;
  struct event event = {.payload = self->feed.unread};
  const uint8_t *at = self->feed.cursor;
  for (int seen = 0; seen < LOOKAHEAD && event.payload < (uint64_t)(self->feed.end - at); seen++) {
    at = codec_get(&codec, at + event.payload, self->feed.end, &event);
    if (!at || (event.kind != EVENT_QUERY && event_is_numbered(event.kind))) break;
    if (event.kind == EVENT_QUERY && query_fits(&event, step)) return true;
  }
  return false;
}

void query_count(struct thread *self) {
  if (runtime.channel->edition >= EDITION_SECOND) heap_overlook_event(self);
  self->events++;
}

static void skip(struct thread *self) {
  note(&runtime.channel->io.skipped_queries, self->feed.next.value);
  query_count(self);
  store_relaxed(&self->slot->events, self->slot->events + 1);
  feed_advance(self);
}

struct event query_look_past(struct thread *self) {
  return feed_look_past(self, is_query);
}

bool query_skip_all(struct thread *self) {
  if (follow_program_differs()) return false;
  while (self->feed.next.kind == EVENT_QUERY) skip(self);
  return true;
}

bool query_try_to_skip(struct thread *self, const struct step *step) {
  const struct event *next = &self->feed.next;
  if (next->kind != EVENT_QUERY || !outranks_query(step->kind)) return false;
  /* A heap that has drifted must not cost the program an input. */
  if (is_heap(step->kind) && query_look_past(self).object != object_number(step->object))
    return false;
  skip(self);
  return true;
}

bool query_is_extra(struct thread *self, const struct step *step) {
  if (step->kind != EVENT_QUERY || !outranks_query(self->feed.next.kind) || comes_soon(self, step))
    return false;
  if (is_heap(self->feed.next.kind)) {
    const struct event later = feed_look_past(self, is_heap);
    if (later.kind == EVENT_NONE || (later.kind == EVENT_QUERY && query_fits(&later, step)))
      return false;
  }
  note(&runtime.channel->io.extra_queries, step->value);
  return true;
}
