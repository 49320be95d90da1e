#include "runtime/layover.h"

#include "runtime/sleep.h"
#include "support/basics.h"

/* In one step. A thread that polls with sleeps would else never let the replay be given up. */
enum { MOST_LATE_STOPS = 32 };

_Static_assert(MOST_LAYOVERS <= 64, "a thread has a bit for each");

static void wait_for_release(struct slot *slot, uint32_t index) {
  store_relaxed(&slot->layover, index + 1);
  /* The launcher clears the field only while we sleep, and then pokes. */
  for (sleep_prepare(); load_ordered(&slot->layover); sleep_prepare())
    sleep_as(STATE_LAYOVER, NULL);
  sleep_cancel();
}

/* A thread that prints keeps others from printing, so it stops only once it is done. */
static struct thread *thread_that_may_stop(void) {
  return runtime.mode & MODE_FOLLOW && local.thread && !local.slot->printing ? local.thread : NULL;
}

void layover_after_step(void) {
  struct thread *self = thread_that_may_stop();
  if (!self) return;
  const struct layovers *layovers = &runtime.channel->layovers;
  self->layovers.next = UINT64_MAX;
  for (uint32_t i = 0; i < layovers->count; i++) {
    const struct layover *layover = &layovers->items[i];
    if (layover->thread != self->number || layover->late || self->layovers.passed >> i & 1)
      continue;
    if (layover->steps <= channel_steps(self->slot)) {
      self->layovers.passed |= UINT64_C(1) << i;
      wait_for_release(self->slot, i);
    } else {
      self->layovers.next = smaller(self->layovers.next, layover->steps - self->slot->prints);
    }
  }
}

void layover_between_steps(void) {
  struct thread *self = thread_that_may_stop();
  if (!self) return;
  const struct layovers *layovers = &runtime.channel->layovers;
  const uint64_t steps = channel_steps(self->slot);
  for (uint32_t i = 0; i < layovers->count; i++) {
    const struct layover *layover = &layovers->items[i];
    if (layover->thread != self->number || !layover->late || layover->steps != steps) continue;
    if (self->layovers.late_at != steps) self->layovers.late_stops = 0;
    self->layovers.late_at = steps;
    if (++self->layovers.late_stops <= MOST_LATE_STOPS) wait_for_release(self->slot, i);
  }
}

void layover_after_sleep(void) {
  store_relaxed(&local.slot->slept_at, channel_steps(local.slot) + 1);
  layover_between_steps();
}
