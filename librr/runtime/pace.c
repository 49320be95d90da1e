#include "runtime/pace.h"

#include "runtime/follow.h"
#include "runtime/layover.h"
#include "runtime/sleep.h"
#include "runtime/turn.h"

enum { WINDOW_STEPS = 1024, BLAMED_FOR_EVENTS = 16 };
#define SHORTEST_WINDOW (10 * MILLISECOND)

static void turn_on(struct thread *self, bool on) {
  self->pace.on = on;
  thread_choose_path();
}

void pace_start(struct thread *self) {
  if ((runtime.mode & ~(uint32_t)MODE_CHAOS) != MODE_LOG || self->pace.on) return;
  self->pace = (struct pace){.window_start = sleep_clock()};
  turn_on(self, true);
}

void pace_expect(struct thread *self, uint64_t place) {
  if (self->pace.on) { /* it skipped the step between two stretches */
    pace_note_misfit(self);
    follow_relax(EVENT_STRETCH);
  }
  self->pace.place = place;
  self->pace.turn = pace_turn(&runtime.channel->pace.moves, place);
  if (!follow_is_relaxed(EVENT_STRETCH)) turn_on(self, true);
}

static void await_turn(const struct thread *self) {
  struct object *order = object_builtin(BUILTIN_PACE);
  const struct event turn = {.kind = EVENT_STRETCH, .version = self->pace.turn};
  while (!turn_has_come(order, &turn) && !follow_is_relaxed(EVENT_STRETCH)) turn_wait(order, &turn);
}

void pace_begin_stretch(struct thread *self) {
  await_turn(self);
  layover_in_stretch(self);
}

static void take_place(struct thread *self) {
  struct object *order = object_builtin(BUILTIN_PACE);
  object_lock(order, EVENT_STRETCH);
  const struct event event = {
      .kind = EVENT_STRETCH,
      .access = ACCESS_WRITE,
      .object = BUILTIN_PACE,
      .version = order->version,
      .value = runtime.mode & MODE_FOLLOW ? 0 : order->version - self->pace.earliest};
  if (runtime.mode & MODE_LOG) log_event(self, &event, NULL);
  self->pace.earliest = event.version + 1;
  object_release(order, ACCESS_WRITE);
}

static bool is_hurried(struct pace *pace) {
  if (++pace->steps % WINDOW_STEPS) return false;
  const uint64_t start = pace->window_start;
  pace->window_start = sleep_clock();
  return pace->window_start - start < SHORTEST_WINDOW;
}

void pace_end_stretch(struct thread *self) {
  if (runtime.mode & MODE_FOLLOW) {
    self->stepping.wanted = false;
    await_turn(self);
    take_place(self);
    self->pace.stretches++;
    self->pace.last_place = self->pace.place;
    self->pace.events_at_last = self->events;
    turn_on(self, false);
  } else if (self->memory.active || is_hurried(&self->pace)) {
    turn_on(self, false);
  } else if (self->pace.locks_held && load_relaxed(&runtime.channel->last_thread)) {
    take_place(self);
  }
}

void pace_note_event(struct thread *self, const struct event *event) {
  const enum lock_effect effect = event_lock_effect(event);
  if (effect == LOCK_ACQUIRED || effect == LOCK_ACQUIRED_SHARED) {
    self->pace.locks_held++;
  } else if (effect != LOCK_UNTOUCHED && self->pace.locks_held) {
    self->pace.locks_held--;
  }
  if (self->pace.locks_held)
    self->pace.earliest = load_relaxed(&object_builtin(BUILTIN_PACE)->version);
}

void pace_note_misfit(const struct thread *self) {
  struct pace_channel *shared = &runtime.channel->pace;
  if (!self->pace.stretches || self->events - self->pace.events_at_last > BLAMED_FOR_EVENTS ||
      follow_is_relaxed(EVENT_STRETCH))
    return;
  uint64_t none = 0;
  const uint64_t place = self->pace.last_place;
  if (!compare_exchange(&shared->blamed.reached, &none, pace_position(&shared->moves, place) + 1))
    return;
  shared->blamed.place = place;
  shared->blamed.thread = self->number;
  shared->blamed.earlier = self->pace.stretches - 1;
}
