/* The replay of a serial trace. No scheduler runs: the version of BUILTIN_TURN counts the turns
 * that are over, and each thread waits for the version in its next TURN. */
#include "runtime/fault.h"
#include "runtime/feed.h"
#include "runtime/follow.h"
#include "runtime/serial/events.h"
#include "runtime/serial/hooks.h"
#include "runtime/serial/scheduler.h"
#include "runtime/turn.h"

#define SEIZURE_POLL (200 * MICROSECOND)

static void end_turn(struct runner *runner) {
  if (!exchange(&runner->has_turn, false)) return;
  struct object *turn = object_builtin(BUILTIN_TURN);
  store_relaxed(&serial_channel()->watch.holder, 0);
  object_lock(turn, EVENT_TURN);
  object_release(turn, ACCESS_WRITE);
}

void serial_give_up_turn(struct thread *self) {
  end_turn(&self->runner);
}

static void consume(struct thread *self) {
  if (runtime.mode & MODE_LOG) log_event(self, &self->feed.next, NULL);
  feed_advance(self);
}

static void wait_for_version(uint64_t version) {
  struct object *turn = object_builtin(BUILTIN_TURN);
  const struct event event = {
      .kind = EVENT_TURN, .access = ACCESS_WRITE, .object = BUILTIN_TURN, .version = version};
  while (!turn_has_come(turn, &event) && !turn_wait(turn, &event)) continue;
}

/* The holder may come to a point after all, as when its input now comes from the trace. */
static void seize(uint64_t version) {
  struct serial_watch *watch = &serial_channel()->watch;
  wait_for_version(version - 1);
  while (load_acquire(&object_builtin(BUILTIN_TURN)->version) < version) {
    store_relaxed(&watch->may_seize, true);
    const uint32_t holder = load_acquire(&watch->holder);
    if (holder && load_acquire(&watch->seize) == load_acquire(&watch->stamp))
      end_turn(&((struct thread *)runtime.channel->slots[holder - 1].runtime)->runner);
    nap(SEIZURE_POLL);
  }
}

static void take_turn(struct thread *self) {
  const struct event *next = &self->feed.next;
  if (next->object != BUILTIN_TURN) fault_diverge(FAULT_BAD_STREAM, NULL);
  if (next->value == TURN_SEIZED && next->version) {
    seize(next->version);
    store_relaxed(&serial_channel()->watch.may_seize, false);
  } else {
    wait_for_version(next->version);
  }
  self->runner.quiet_points = 0;
  store_release(&self->runner.has_turn, true);
  scheduler_show_holder(&self->runner);
  consume(self);
}

/* Where the recording ended, the thread had stopped at `step` or at a point that is no event. */
static void switch_at(struct thread *self, const struct step *step) {
  const struct event *next = &self->feed.next;
  if (next->kind == EVENT_PAUSE) consume(self);
  if (next->kind == EVENT_NONE) follow_stop_at_end(self, step);
  if (next->kind != EVENT_TURN) return;
  thread_mute(); /* a signal handler must not take our events */
  end_turn(&self->runner);
  take_turn(self);
  thread_unmute(self);
}

void replay_switch(struct thread *self) {
  switch_at(self, NULL);
  replay_resume(self);
}

void replay_resume(struct thread *self) {
  if (self->runner.has_turn) {
    scheduler_stamp();
    store_relaxed(&serial_channel()->watch.may_probe, pause_awaits_probe(self));
  }
  feed_note_if_caught_up(self);
}

/* More than one only if the program has changed, or a spin did not happen again. */
void serial_follow_switches(struct thread *self) {
  const struct event *next = &self->feed.next;
  while (next->kind == EVENT_TURN || next->kind == EVENT_PAUSE) {
    if (next->kind == EVENT_PAUSE) {
      consume(self);
    } else {
      switch_at(self, NULL);
    }
  }
}

void replay_pass_quiet_point(struct thread *self, bool goes_away) {
  const struct event *next = &self->feed.next;
  while (unlikely(pause_awaits_probe(self))) replay_switch(self); /* it did not spin this time */
  const bool pauses =
      next->kind == EVENT_PAUSE && next->value == pause_value(self, PAUSE_AT_POINT, 0);
  self->runner.quiet_points++;
  if (pauses && goes_away) {
    consume(self);
    end_turn(&self->runner);
  } else if (pauses || (next->kind == EVENT_NONE && !self->runner.has_turn)) {
    switch_at(self, NULL);
  }
  replay_resume(self);
}
