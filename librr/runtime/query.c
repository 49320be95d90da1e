#include "runtime/query.h"

#include "runtime/feed.h"
#include "runtime/sleep.h"

static bool program_differs(void) {
  const struct channel *channel = runtime.channel;
  while (load_acquire(&channel->io.modules_checked) < load_acquire(&channel->module_count))
    sleep_until_launcher_caught_up();
  return load_relaxed(&channel->io.program_differs);
}

/* Whether a query that meets this kind of event is the likelier of the two to be out of place. */
static bool outranks_query(enum event_kind kind) {
  if (event_info(kind)->role == ROLE_OUTPUT) return !program_differs();
  return event_info(kind)->role != ROLE_HEAP;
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

bool query_is_skipped(struct thread *self, const struct step *step) {
  const struct event *next = &self->feed.next;
  if (next->kind != EVENT_QUERY || !outranks_query(step->kind)) return false;
  note(&runtime.channel->io.skipped_queries, next->value);
  store_relaxed(&self->slot->events, self->slot->events + 1);
  return true;
}

bool query_is_extra(struct thread *self, const struct step *step) {
  if (step->kind != EVENT_QUERY || !outranks_query(self->feed.next.kind) || comes_soon(self, step))
    return false;
  note(&runtime.channel->io.extra_queries, step->value);
  return true;
}
