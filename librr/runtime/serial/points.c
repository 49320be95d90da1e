/* What is a scheduling point, and what a thread does at one. */
#include "runtime/serial/points.h"

#include "runtime/serial/clock.h"
#include "runtime/serial/events.h"
#include "runtime/serial/exhaustive/hooks.h"
#include "runtime/serial/hooks.h"
#include "runtime/serial/moments.h"
#include "runtime/serial/polling.h"
#include "runtime/serial/scene.h"
#include "runtime/serial/turns.h"
#include "runtime/sleep.h"
#include "support/hash.h"

static bool never(const struct step *step) {
  (void)step;
  return false;
}

static void stand_at(struct runner *runner, enum point point, const struct step *step) {
  runner->point = point;
  runner->stood_at = virtual_now();
  runner->step = step;
  runner->sleeps = step && step->is_ready == never;
  runner->kind = point == POINT_EVENT ? step->kind : EVENT_NONE;
  runner->access = event_info(runner->kind)->access;
  runner->object = step ? step->object : NULL;
  runner->subject = step ? step_subject(step) : NULL;
  runner->deadline = step && step->is_ready ? virtual_deadline(step->deadline) : NEVER;
}

static void finish_step(struct thread *self) {
  struct runner *runner = &self->runner;
  runner->in_step = false;
  runner->step = NULL;
  polling_after_step(runner);
  thread_mute();
  if (strategy->did) strategy->did(runner, &runner->event);
  thread_unmute(self);
  if (moments_are_wanted() && runner->has_turn) moments_note_content(runner);
}

/* A hook inside another: the outer one is an event already, but its value is not final. */
static void finish_outer_step(struct thread *self) {
  if (!self->runner.in_step) return;
  self->runner.object = NULL;
  finish_step(self);
}

/* The runner stands at a point that is no event. */
static void pass_quietly(struct thread *self) {
  const uint64_t pause = pause_value(self, PAUSE_AT_POINT, 0);
  self->runner.quiet_points++;
  scheduler_pass(self, pause);
}

/* Returns whether the scheduler is to have a say at this point, which is no event. */
static bool reach_quiet_point(struct thread *self) {
  if (is_replay()) {
    replay_pass_quiet_point(self, false);
  } else if (!strategy) {
    self->runner.quiet_points++;
  } else {
    finish_outer_step(self);
    return true;
  }
  return false;
}

/* It has been picked, and goes on. */
static void narrate(struct thread *self) {
  if (!moments_are_wanted()) return;
  thread_mute();
  moments_add(&self->runner, MOMENT_DONE);
  thread_unmute(self);
}

/* `object` and `access` say what the point is about. */
static void offer(struct thread *self, enum point point, bool wanted, const void *object,
                  enum access access) {
  struct runner *runner = &self->runner;
  bool stops = runner->points == runner->stop_at || !load_relaxed(&runner->has_turn);
  if (!stops && wanted && scheduler_thread_count() > 1)
    stops = strategy->stops_at ? strategy->stops_at(runner, point) : point == POINT_ACCESS;
  if (!stops && !moments_are_wanted()) {
    runner->points++;
    runner->quiet_points++;
    scheduler_stamp();
    return;
  }
  stand_at(runner, point, NULL);
  runner->object = runner->subject = object;
  runner->access = access;
  if (stops) {
    pass_quietly(self);
  } else {
    runner->points++;
    runner->quiet_points++;
  }
  if (wanted && point == POINT_ACCESS) narrate(self);
}

/* Plain code runs on from one point to the next, so a race with what follows a release shows only
 * if the thread can stop just after it. The unlock inside a condition wait has no such code. */
static bool may_release(const struct runner *runner) {
  const struct event *event = &runner->event;
  if (event->access != ACCESS_WRITE) return false;
  const enum lock_effect effect = event_lock_effect(event);
  if (effect == LOCK_RELEASED) return runner->last_kind != EVENT_COND_WAIT;
  return effect == LOCK_RELEASED_SHARED || event->kind == EVENT_WRITE ||
         event->kind == EVENT_ATTEMPT || event->kind == EVENT_WAKE ||
         event->kind == EVENT_COND_SIGNAL || event->kind == EVENT_COND_BROADCAST ||
         event->kind == EVENT_SEM_POST;
}

static bool is_point(const struct step *step) {
  if (kind_is_of_variable(step->kind)) return !(load_relaxed(&step->object->tag) & TAG_STATISTIC);
  /* A replay peeks for a cancellation or a hint, so no TURN may stand before those. */
  const enum event_role role = event_info(step->kind)->role;
  return step->kind != EVENT_CRASH && step->kind != EVENT_CANCELLED && role != ROLE_HEAP &&
         role != ROLE_HINT;
}

void serial_arrive(struct thread *self, const struct step *step) {
  struct runner *runner = &self->runner;
  const bool counts = is_point(step);
  runner->outcome = OUTCOME_READY;
  if (is_replay()) {
    serial_follow_switches(self);
  } else if (strategy &&
             ((counts && !(step->flags & STEP_APPROACHED)) || !load_relaxed(&runner->has_turn))) {
    finish_outer_step(self);
    stand_at(runner, POINT_EVENT, step);
    scheduler_pass(self, 0);
    polling_before_step(runner);
    narrate(self);
  } else if (!strategy && step->is_ready && !step->is_ready(step)) {
    scheduler_begin(); /* a library's constructor waits */
    serial_arrive(self, step);
  }
  runner->is_arriving = counts;
  exhaustive_before_step(step);
}

void serial_approach(struct step *step) {
  if (!serial_is_on() || is_replay()) return;
  serial_arrive(local.thread, step);
  local.thread->runner.is_arriving = false;
  step->flags |= STEP_APPROACHED;
}

static void narrate_crash(struct thread *self, const struct event *event) {
  if (!moments_are_wanted()) return;
  stand_at(&self->runner, POINT_EVENT, &(struct step){.kind = EVENT_CRASH, .value = event->value});
  narrate(self);
  self->runner.step = NULL;
}

void serial_settle(struct thread *self, const struct event *event) {
  struct runner *runner = &self->runner;
  if (event_is_numbered(event->kind)) runner->quiet_points = 0;
  if (unlikely(event->kind == EVENT_CRASH)) narrate_crash(self, event);
  if (!runner->is_arriving) return;
  runner->is_arriving = false;
  runner->last_kind = runner->event.kind;
  runner->event = *event;
  if (moments_are_wanted()) moments_note_event(runner);
  runner->in_step = is_replay() || strategy;
  runner->polls.steps += is_replay();
  struct serial_result *result = &serial_channel()->result;
  result->digest = (result->digest + ((uint64_t)self->number << 8 | event->kind)) * HASH_MULTIPLIER;
  result->exclusion |= event->kind == EVENT_ENTER && event->value;
}

void serial_leave(struct thread *self) {
  struct runner *runner = &self->runner;
  const bool was_point = runner->in_step;
  if (is_replay()) {
    runner->in_step = false;
    replay_resume(self);
  } else if (was_point) {
    finish_step(self);
  }
  if (was_point && may_release(runner) && reach_quiet_point(self))
    offer(self, POINT_AFTER, true, runner->object, ACCESS_NONE);
  exhaustive_before_return();
}

uint64_t serial_choose(struct thread *self, uint64_t count) {
  if (is_replay() || count < 2 || !strategy || !strategy->choose || turns_are_full()) return 0;
  const uint64_t choice = strategy->choose(&self->runner, count);
  turns_note_choice(&self->runner, choice);
  return choice;
}

static void give_way(struct thread *self) {
  self->runner.must_give_way = true;
  stand_at(&self->runner, POINT_YIELD, NULL);
  pass_quietly(self);
}

void serial_mark(struct thread *self, enum mark mark) {
  struct runner *runner = &self->runner;
  if (mark == MARK_PROGRESS)
    serial_channel()->result.progressed_at = serial_channel()->result.steps;
  if (mark == MARK_AWAIT_BEGIN || mark == MARK_AWAIT_END) polling_begin_tries(runner);
  if (mark == MARK_AWAIT_END) runner->must_give_way = false;
  const bool needs_point = mark == MARK_AWAIT_RETRY && !polling_fail_try(runner);
  if (strategy && strategy->marked) strategy->marked(runner, mark);
  if (needs_point && reach_quiet_point(self)) give_way(self);
  exhaustive_before_return();
}

void serial_yield(void) {
  struct thread *self = local.thread;
  if (serial_is_on() && reach_quiet_point(self)) give_way(self);
  exhaustive_before_return();
}

enum outcome serial_wait(const struct step *step) {
  struct thread *self = local.thread;
  if (!serial_is_on()) return OUTCOME_READY;
  if (is_replay()) { /* the recording may have ended in this wait */
    sleep_describe(step->kind, object_number(step->object), step_subject(step));
  } else {
    scheduler_begin();
  }
  if (!reach_quiet_point(self))
    return step->flags & STEP_POLLS_KERNEL || step->is_ready(step) ? OUTCOME_READY
                                                                   : OUTCOME_TIMED_OUT;
  stand_at(&self->runner, POINT_WAIT, step);
  self->runner.must_give_way |= self->runner.deadline <= virtual_now(); /* sleep(0) is a yield */
  pass_quietly(self);
  narrate(self);
  self->runner.step = NULL;
  exhaustive_before_return();
  return self->runner.outcome;
}

void serial_sleep(const struct deadline *deadline) {
  serial_wait(&(struct step){.is_ready = never, .deadline = deadline});
}

struct descriptors {
  struct pollfd *items;
  nfds_t count;
};

static bool any_is_ready(const struct step *step) {
  const struct descriptors *descriptors = step->context;
  const struct timespec at_once = {0};
  return SYSCALL(SYS_ppoll, descriptors->items, descriptors->count, &at_once, NULL) != 0;
}

enum outcome serial_poll(struct pollfd *descriptors, nfds_t count,
                         const struct deadline *deadline) {
  return serial_wait(&(struct step){.flags = STEP_POLLS_KERNEL | STEP_INTERRUPTIBLE,
                                    .is_ready = any_is_ready,
                                    .context = &(struct descriptors){descriptors, count},
                                    .deadline = deadline});
}

void serial_go_away(void) {
  struct thread *self = local.thread;
  if (!serial_is_on()) return;
  if (is_replay()) {
    replay_pass_quiet_point(self, true);
    return;
  }
  const uint64_t pause = pause_value(self, PAUSE_AT_POINT, 0);
  self->runner.quiet_points++;
  if (scheduler_thread_count() < 2) return;
  finish_outer_step(self);
  stand_at(&self->runner, POINT_YIELD, NULL);
  scheduler_go_away(self, pause);
}

void serial_come_back(void) {
  serial_yield();
}

bool serial_interrupt(uint32_t thread, enum outcome outcome) {
  return runtime.mode & MODE_SERIAL && !is_replay() && scheduler_interrupt(thread, outcome);
}

void serial_offer(void) {
  struct thread *self = local.thread;
  if (!serial_is_on() || self->runner.is_arriving || !reach_quiet_point(self)) return;
  self->runner.entry = (uintptr_t)__builtin_dwarf_cfa();
  offer(self, POINT_AFTER, true, NULL, ACCESS_NONE);
  exhaustive_before_return();
}

void serial_access(const void *address, enum access access, uintptr_t code, bool contested) {
  struct thread *self = local.thread;
  if (!serial_is_on() || self->runner.is_arriving || self->runner.in_step) return;
  if (!reach_quiet_point(self)) return;
  self->runner.code = code;
  self->runner.entry = (uintptr_t)__builtin_dwarf_cfa();
  serial_channel()->result.instrumented = true;
  if (unlikely(polling_note_access(&self->runner, address, access))) {
    give_way(self);
  } else {
    if (access == ACCESS_WRITE) polling_note_change();
    offer(self, POINT_ACCESS, contested, address, access);
  }
  exhaustive_before_return();
}

void serial_after_creation(void) {
  struct thread *self = local.thread;
  self->runner.entry = UINTPTR_MAX;
  if (reach_quiet_point(self)) offer(self, POINT_AFTER, true, NULL, ACCESS_NONE);
}

void points_pass_spin(struct thread *self, uint64_t pause) {
  self->runner.must_give_way = true;
  serial_channel()->result.was_watched = true;
  stand_at(&self->runner, POINT_SPIN, NULL);
  scheduler_pass(self, pause);
}
