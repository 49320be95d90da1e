#include "runtime/serial/scheduler.h"

#include <errno.h>

#include "runtime/lock.h"
#include "runtime/serial/clock.h"
#include "runtime/serial/decision.h"
#include "runtime/serial/events.h"
#include "runtime/serial/moments.h"
#include "runtime/serial/polling.h"
#include "runtime/serial/roster.h"
#include "runtime/serial/scene.h"
#include "runtime/serial/turns.h"
#include "runtime/sleep.h"

const struct strategy *strategy;

/* The lock is contended only by a thread that comes back from the kernel, or is just starting. */
static struct {
  struct lock lock;
  struct scene scene;
  struct runner *holder;    /* NULL while no thread can run */
  struct runner *caretaker; /* the one that then keeps looking */
  struct runner *to_wake;   /* once the lock is released */
  uint64_t pause;           /* what the thread that is deciding logs if it loses the turn */
  bool seized;
  enum halt halt;
} state;

static struct roster roster;
static struct runner **runners;

static void unlock(void) {
  struct runner *sleeper = state.to_wake;
  state.to_wake = NULL;
  uint32_t *word = sleeper && sleep_rouse(&sleeper->slot->state) ? &sleeper->slot->state : NULL;
  lock_release(&state.lock);
  if (word) futex_wake(word, 1);
}

static const struct strategy *strategy_of(enum strategy_kind kind) {
  switch (kind) {
    case STRATEGY_RANDOM: return &random_strategy;
    case STRATEGY_PCT: return &pct_strategy;
    case STRATEGY_POS: return &pos_strategy;
    case STRATEGY_CONFLICT: return &conflict_strategy;
    case STRATEGY_EXHAUSTIVE: return &exhaustive_strategy;
    default: return &schedule_strategy;
  }
}

void scheduler_begin(void) {
  if (strategy) return;
  const struct serial_plan *plan = &serial_channel()->plan;
  strategy = strategy_of(plan->strategy);
  if (strategy->begin) strategy->begin(plan);
  if (strategy->created) strategy->created(NULL, runners[0]);
}

void scheduler_add(struct runner *parent, struct runner *runner) {
  lock_acquire(&state.lock);
  state.scene.runners = runners = roster_with_room(&roster, state.scene.count + 1);
  runners[state.scene.count++] = runner; /* numbers only grow, so they stay in order */
  runner->last_ran = decision_next_stamp();
  scheduler_stamp();
  if (!parent) {
    state.holder = state.scene.current = runner;
    scheduler_show_holder(runner);
  } else if (strategy->created) {
    strategy->created(parent, runner);
  }
  serial_channel()->watch.may_probe = serial_channel()->watch.may_seize = state.scene.count > 1;
  unlock();
}

uint32_t scheduler_thread_count(void) {
  return state.scene.count;
}

/* The states are set from here, so that the launcher finds them right at once. */
static void describe_all(enum halt halt) {
  for (uint32_t i = 0; i < state.scene.count; i++) {
    struct runner *runner = runners[i];
    if (runner->standing == STANDING_AWAY) continue;
    const enum state final = runner_describe(runner);
    const bool spins = runner->standing == STANDING_READY && (runner->idle || runner->gives_way);
    if (spins && halt != HALT_DEADLOCK) runner->slot->idle_spell = 1;
    if (runner->is_waiting) store_ordered(&runner->slot->state, final);
  }
}

static void log_pause(struct thread *self, uint64_t pause) {
  if (pause && runtime.mode & MODE_LOG)
    log_event(self, &(struct event){.kind = EVENT_PAUSE, .value = pause, .count = 1}, NULL);
}

void scheduler_halt(enum halt halt) {
  struct serial_channel *serial = serial_channel();
  struct thread *self = thread_even_if_muted();
  const bool is_live = scene_find(&state.scene, self->number);
  if (is_live && self->runner.has_turn) {
    moments_add(&self->runner, MOMENT_STOPPED);
    log_pause(self, state.pause);
  }
  if (!(runtime.mode & MODE_LOG)) {
    serial->result.halt = halt;
    SYSCALL(SYS_exit_group, 0);
  }
  state.halt = halt;
  describe_all(halt);
  unlock();
  const enum state final = runner_describe(&self->runner);
  store_ordered(&self->slot->state, final);
  if (!is_live) thread_leave(self);
  store_release(&serial->result.halt, halt);
  channel_ring_bell(runtime.channel);
  if (!is_live) SYSCALL(SYS_exit, 0);
  futex_wait_until(&self->slot->state, final, NULL);
  sleep_forever(final);
}

/* Makes some thread the holder, or none. */
static void decide(void) {
  state.holder = decision_make(&state.scene);
  if (!state.holder) return;
  state.caretaker = NULL;
  if (state.holder->slot != local.slot) state.to_wake = state.holder;
}

/* For a thread that will not wait here itself. */
static void decide_and_leave(void) {
  state.pause = 0;
  decide();
  for (uint32_t i = 0; !state.holder && !state.caretaker && i < state.scene.count; i++)
    if (runners[i]->standing != STANDING_AWAY) state.caretaker = state.to_wake = runners[i];
}

static void seize_if_asked(void) {
  struct serial_channel *serial = serial_channel();
  if (!state.holder || state.holder->is_waiting ||
      load_acquire(&serial->watch.seize) != serial->watch.stamp)
    return;
  state.holder->standing = STANDING_AWAY;
  store_relaxed(&state.holder->has_turn, false);
  state.holder = NULL;
  state.seized = serial->result.irregular = serial->result.was_watched = true;
  polling_note_change();
}

static void take_turn(struct thread *self) {
  self->runner.has_turn = true;
  self->runner.quiet_points = 0;
  if (runtime.mode & MODE_LOG) {
    const struct event turn = {.kind = EVENT_TURN,
                               .access = ACCESS_WRITE,
                               .object = BUILTIN_TURN,
                               .version = object_builtin(BUILTIN_TURN)->version++,
                               .value = state.seized ? TURN_SEIZED : 0,
                               .count = 1};
    log_event(self, &turn, NULL);
  }
  state.seized = false;
}

static long sleep_once(struct runner *self) {
  const enum state waiting = runner_describe(self);
  uint64_t interval = 0;
  if (!state.holder && (!state.caretaker || state.caretaker == self)) {
    state.caretaker = self;
    interval = decision_delay();
  }
  sleep_prepare();
  unlock();
  const long result = interval ? sleep_for(interval) : sleep_as(waiting, NULL);
  lock_acquire(&state.lock);
  return result;
}

/* With the lock, which it releases. */
static void wait_for_turn(struct thread *self) {
  struct runner *runner = &self->runner;
  runner->is_waiting = true;
  while (state.holder != runner) {
    if (state.halt) {
      const enum state final = runner_describe(runner);
      unlock();
      sleep_forever(final);
    }
    const bool interrupted = sleep_once(runner) == -EINTR;
    if (interrupted && runner->step && runner->step->flags & STEP_INTERRUPTIBLE)
      runner->interruption = OUTCOME_INTERRUPTED;
    if (state.halt) continue;
    seize_if_asked();
    if (!state.holder) decide();
  }
  runner->is_waiting = false;
  take_turn(self);
}

void scheduler_await_turn(struct thread *self) {
  thread_mute();
  lock_acquire(&state.lock);
  wait_for_turn(self);
  unlock();
  thread_unmute(self);
}

void scheduler_pass(struct thread *self, uint64_t pause) {
  struct runner *runner = &self->runner;
  thread_mute(); /* what a signal handler does meanwhile is no event */
  lock_acquire(&state.lock);
  runner->standing = STANDING_READY;
  runner->interruption = OUTCOME_READY;
  runner->waits_since = virtual_now();
  runner->gives_way = false;
  if (runner->point < POINT_AFTER) polling_arrive(runner);
  if (strategy->arrived) strategy->arrived(runner);
  if (state.holder == runner) turns_note_arrival(runner);
  state.pause = pause;
  if (!state.halt && (state.holder == runner || !state.holder)) decide();
  if (state.holder != runner || !runner->has_turn) {
    if (runner->has_turn) moments_add(runner, MOMENT_STOPPED);
    runner->has_turn = false;
    log_pause(self, pause);
    wait_for_turn(self);
  }
  unlock();
  thread_unmute(self);
}

void scheduler_go_away(struct thread *self, uint64_t pause) {
  thread_mute();
  lock_acquire(&state.lock);
  if (state.holder == &self->runner) {
    turns_note_arrival(&self->runner);
    log_pause(self, pause);
    self->runner.standing = STANDING_AWAY;
    self->runner.has_turn = false;
    serial_channel()->result.irregular = true;
    polling_note_change();
    decide_and_leave();
  }
  unlock();
  thread_unmute(self);
}

void scheduler_remove(struct thread *self) {
  struct scene *scene = &state.scene;
  lock_acquire(&state.lock);
  uint32_t at = 0;
  while (runners[at] != &self->runner) at++;
  for (scene->count--; at < scene->count; at++) runners[at] = runners[at + 1];
  if (strategy->ended) strategy->ended(&self->runner);
  if (scene->current == &self->runner) scene->current = NULL;
  if (state.holder == &self->runner) {
    turns_note_arrival(&self->runner);
    state.holder = NULL;
    store_relaxed(&serial_channel()->watch.holder, 0);
    if (scene->count) decide_and_leave();
  }
  serial_channel()->watch.may_seize = scene->count > 1;
  unlock();
}

bool scheduler_interrupt(uint32_t thread, enum outcome outcome) {
  lock_acquire(&state.lock);
  struct runner *runner = scene_find(&state.scene, thread);
  const bool waits = runner && runner->is_waiting && runner->step && runner->step->is_ready;
  if (waits) runner->interruption = outcome;
  unlock();
  return waits;
}

bool scheduler_has_rival(const struct runner *self) {
  lock_acquire(&state.lock);
  scene_survey(&state.scene);
  const bool has_rival = state.scene.ready + state.scene.timed > (self->standing == STANDING_READY);
  unlock();
  return has_rival;
}
