#include "runtime/memory/retrace.h"

#include "runtime/fault.h"
#include "runtime/feed.h"
#include "runtime/follow.h"
#include "runtime/memory/ledger.h"
#include "runtime/memory/progress.h"
#include "runtime/memory/vigil.h"
#include "trace/trace.h"

/* The number of the last access that the feed's next event counts, or 0 if it counts none. */
static uint64_t end_of_run(const struct thread *self) {
  const struct event *next = &self->feed.next;
  if (next->kind == EVENT_ACCESSES) return self->memory.codec.accesses + next->value;
  return next->kind == EVENT_ACCESS_TOTAL ? next->value : 0;
}

/* Returns whether it was a dependency. */
static bool take_event(struct thread *self) {
  const struct event *next = &self->feed.next;
  struct dependency_codec *codec = &self->memory.codec;
  const uint64_t awaited = dependency_get(codec, next);
  if (unlikely(codec->peer >= TRACE_THREAD_LIMIT)) fault_diverge(FAULT_BAD_STREAM, NULL);
  if (awaited) progress_await(self, codec->peer, awaited, next->kind == EVENT_AFTER_AWAY);
  if (runtime.mode & MODE_LOG) ledger_put(self, next->kind, next->value);
  feed_advance(self);
  return awaited;
}

static void set_stop(const struct thread *self, struct lane *lane) {
  const uint64_t own = lane->base + end_of_run(self);
  if (lane->watched || (own <= lane->count && load_relaxed(&lane->stop) <= lane->count)) return;
  /* Pairs with a sleeper, which lowers `wanted` and then zeroes `stop`. */
  for (uint64_t wanted = 0, now = load_relaxed(&lane->wanted); now != wanted;
       now = load_ordered(&lane->wanted)) {
    wanted = now;
    store_ordered(&lane->stop, own < wanted ? own : wanted);
  }
}

void retrace_access(struct thread *self, struct lane *lane) {
  if (unlikely(lane->count >= load_ordered(&lane->wanted))) progress_announce(self);
  const uint64_t number = lane->count - lane->base;
  bool waited = false;
  while (self->memory.codec.accesses < number && end_of_run(self) <= number) {
    if (likely(event_orders_memory(self->feed.next.kind))) {
      waited |= take_event(self);
    } else {
      follow_skip_to_accesses(self);
    }
  }
  feed_note_if_caught_up(self);
  set_stop(self, lane);
  if (waited) vigil_note_contents(lane);
}

void retrace_pause(struct thread *self, struct lane *lane) {
  if (lane->settled == lane->count) return;
  /* Pairs with a sleeper, which lowers `wanted` and then looks at this. */
  store_ordered(&lane->settled, lane->count);
  if (unlikely(lane->count + 1 >= load_ordered(&lane->wanted))) progress_announce(self);
}

void retrace_resume(struct thread *self, struct lane *lane) {
  set_stop(self, lane);
}
