#include "runtime/query.h"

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

static void note(uint32_t *sources, uint64_t value) {
  const uint32_t bit = UINT32_C(1) << source_of(value) % 32;
  if (!(load_relaxed(sources) & bit)) fetch_or(sources, bit);
}

bool query_is_skipped(struct thread *self, const struct step *step) {
  const struct event *next = &self->feed.next;
  if (next->kind != EVENT_QUERY || step->kind == EVENT_QUERY || !outranks_query(step->kind))
    return false;
  note(&runtime.channel->io.skipped_queries, next->value);
  store_relaxed(&self->slot->events, self->slot->events + 1);
  return true;
}

bool query_is_extra(struct thread *self, const struct step *step) {
  if (step->kind != EVENT_QUERY || !outranks_query(self->feed.next.kind)) return false;
  note(&runtime.channel->io.extra_queries, step->value);
  return true;
}
