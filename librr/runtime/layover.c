#include "runtime/layover.h"

#include "runtime/sleep.h"
#include "runtime/stepping.h"
#include "support/basics.h"

/* In one step. A thread that polls with sleeps would else never let the replay be given up. */
enum { MOST_LATE_STOPS = 32 };

_Static_assert(MOST_LAYOVERS <= 64, "a thread has a bit for each");

void layover_wait(uint32_t index) {
  struct slot *slot = local.slot;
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

static bool lies_ahead(const struct thread *self, uint32_t index, enum layover_kind kind) {
  const struct layover *layover = &runtime.channel->layovers.items[index];
  return layover->thread == self->number && layover->kind == kind &&
         !(self->layovers.passed >> index & 1);
}

void layover_after_step(void) {
  struct thread *self = thread_that_may_stop();
  if (!self) return;
  const struct layovers *layovers = &runtime.channel->layovers;
  self->layovers.next = UINT64_MAX;
  for (uint32_t i = 0; i < layovers->count; i++) {
    const struct layover *layover = &layovers->items[i];
    if (!lies_ahead(self, i, LAYOVER_AT_ONCE)) continue;
    if (layover->after <= channel_steps(self->slot)) {
      self->layovers.passed |= UINT64_C(1) << i;
      layover_wait(i);
    } else {
      self->layovers.next = smaller(self->layovers.next, layover->after - self->slot->prints);
    }
  }
}

void layover_between_steps(void) {
  struct thread *self = thread_that_may_stop();
  if (!self) return;
  const struct layovers *layovers = &runtime.channel->layovers;
  const uint64_t steps = channel_steps(self->slot);
  for (uint32_t i = 0; i < layovers->count; i++) {
    if (!lies_ahead(self, i, LAYOVER_LATE) || layovers->items[i].after != steps) continue;
    if (self->layovers.late_at != steps) self->layovers.late_stops = 0;
    self->layovers.late_at = steps;
    if (++self->layovers.late_stops <= MOST_LATE_STOPS) layover_wait(i);
  }
}

void layover_in_stretch(struct thread *self) {
  const struct layovers *layovers = &runtime.channel->layovers;
  for (uint32_t i = 0; i < layovers->count; i++) {
    if (!lies_ahead(self, i, LAYOVER_IN_STRETCH) ||
        layovers->items[i].after != self->pace.stretches)
      continue;
    self->layovers.passed |= UINT64_C(1) << i;
    stepping_start(self, i);
  }
}

void layover_after_sleep(void) {
  store_relaxed(&local.slot->slept_at, channel_steps(local.slot) + 1);
  layover_between_steps();
}
