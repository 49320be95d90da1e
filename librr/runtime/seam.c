#include "runtime/seam.h"

#include <errno.h>

#include "runtime/await.h"
#include "runtime/binding.h"
#include "runtime/chaos.h"
#include "runtime/feed.h"
#include "runtime/follow.h"
#include "runtime/heap/check.h"
#include "runtime/memory/memory.h"
#include "runtime/memory/watch.h"
#include "runtime/observe/observe.h"
#include "runtime/parking.h"
#include "runtime/query.h"
#include "runtime/script.h"
#include "runtime/serial/hooks.h"
#include "runtime/sleep.h"
#include "runtime/stop.h"

enum { READY_SPINS = 100 };

void seam_arrive(struct thread *self, const struct step *step) {
  if (self->pace.on) pace_end_stretch(self);
  if (self->memory.active) memory_pause(self);
  if (runtime.mode & MODE_SERIAL) serial_arrive(self, step);
  /* Before anything looks at the object: freeing may have overwritten its word. */
  heap_check((uintptr_t)step_subject(step), HEAP_FAULT_SYNC, 0);
  if (runtime.mode & MODE_CHAOS) chaos_delay(self);
  if (runtime.mode & MODE_FOLLOW) follow_arrive(self, step);
  if (step->object && !object_is_bound(step->object)) binding_bind(step->object, 0);
  if (runtime.mode & MODE_SCRIPT) script_arrive(self, step);
  if (runtime.mode & MODE_STOP) stop_if_wanted(self, step->kind);
}

struct waiting {
  const struct step *step;
  struct slot *slot;
};

/* Every change of the object comes by here, which keeps the wait-for table exact. */
static bool step_is_due(const struct waiter *waiter) {
  const struct waiting *waiting = waiter->context;
  const struct step *step = waiting->step;
  if (waiting->slot && step->blocker) store_relaxed(&waiting->slot->waits_for, step->blocker(step));
  return step->is_ready(step);
}

/* Called with the object held, which it releases. */
static enum outcome sleep_once(const struct step *step, bool may_give_up) {
  const struct deadline *deadline = may_give_up ? step->deadline : NULL;
  const bool may_end = deadline || step->flags & STEP_FROM_OUTSIDE;
  struct waiter waiter = {.object = step->object,
                          .is_due = step_is_due,
                          .context = &(struct waiting){step, local.slot},
                          .competes = step->flags & STEP_COMPETES};
  sleep_describe(step->kind, object_number(step->object), step_subject(step));
  const enum state stuck = step->flags & STEP_AWAITS_TURN ? STATE_TURN : STATE_BLOCKED;
  const long result = parking_sleep(&waiter, may_end ? STATE_TIMED : stuck, deadline);
  if (result == -ETIMEDOUT) return OUTCOME_TIMED_OUT;
  if (result == -EINTR && may_give_up && step->flags & STEP_INTERRUPTIBLE)
    return OUTCOME_INTERRUPTED;
  return OUTCOME_READY;
}

static enum outcome lock_when_ready(const struct step *step, bool may_give_up) {
  for (enum outcome outcome = OUTCOME_READY;; outcome = sleep_once(step, may_give_up)) {
    for (uint32_t spins = sleep_spin_budget(READY_SPINS); spins && !step->is_ready(step); spins--)
      cpu_relax();
    object_lock(step->object, step->kind);
    if (step->is_ready(step)) return OUTCOME_READY;
    if (outcome != OUTCOME_READY) return outcome;
  }
}

static bool is_programs_own(const struct step *step) {
  return step->object && event_info(step->kind)->role == ROLE_SYNC;
}

static bool begin_following(struct thread *self, const struct step *step) {
  if (!is_programs_own(step) || !follow_expects(self, step->kind, step->object) ||
      (step->is_ready && !step->is_ready(step)) || !follow_try_lock(self, step->object))
    return false;
  /* A muted thread takes no turns, so it may have been quicker. */
  if (likely(!step->is_ready || step->is_ready(step))) return self->feed.enforced = true;
  object_release(step->object, ACCESS_NONE);
  return false;
}

static bool end_following(struct thread *self, const struct step *step, enum access access) {
  const struct event *next = &self->feed.next;
  struct object *object = step->object;
  if (!self->feed.enforced || !is_programs_own(step) || next->access != access ||
      next->outcome != step->outcome || next->value != step->value ||
      next->version != object->version ||
      (access == ACCESS_WRITE && next->reads != word_reads(load_relaxed(&object->word))))
    return false;
  /* The object first: the next in turn is waiting, and decoding takes a while. */
  object_release(object, access);
  self->feed.enforced = false;
  follow_consume(self);
  feed_note_if_caught_up(self);
  return true;
}

static bool begin_instrumented(struct thread *self, const struct step *step) {
  memory_pause(self);
  return runtime.mode == MODE_LOG ? seam_begin_logging(step) : begin_following(self, step);
}

static bool end_instrumented(struct thread *self, const struct step *step, enum access access) {
  if (runtime.mode == MODE_LOG) return seam_end_logging(self, step, step->kind, access);
  if (!end_following(self, step, access)) return false;
  memory_resume(self);
  return true;
}

/* The turn has come, so the version stays, and with it whether the step is ready. */
static bool begin_sharing(struct thread *self, const struct step *step) {
  const enum access due = self->feed.enforced ? self->feed.next.access : script_access(self);
  if (due != ACCESS_READ || (step->is_ready && !step->is_ready(step))) return false;
  object_share(step->object);
  self->sharing = true;
  thread_choose_path(); /* the fast ones would take it for a plain read */
  return true;
}

enum outcome seam_begin_slowly(struct step *step) {
  if (local.follower && begin_following(local.follower, step)) return step->outcome = OUTCOME_READY;
  if (local.instrumented && begin_instrumented(local.instrumented, step))
    return step->outcome = OUTCOME_READY;
  if (local.await) await_note_step(step);
  if (local.thread) seam_arrive(local.thread, step);
  if (!step->object) return OUTCOME_READY;
  if (step->flags & STEP_AMID_READERS && local.thread && begin_sharing(local.thread, step))
    return step->outcome = OUTCOME_READY;
  /* A replay takes from the trace whether a wait gave up, and does not wait that out. */
  const struct event *recorded = seam_recorded();
  if (serial_is_on()) step->outcome = local.thread->runner.outcome;
  if (recorded) step->outcome = recorded->outcome;
  if (step->is_ready && step->outcome == OUTCOME_READY) {
    step->outcome = lock_when_ready(step, !recorded);
  } else {
    object_lock(step->object, step->kind);
  }
  return step->outcome;
}

void seam_settle(struct thread *self, const struct step *step, enum access access) {
  const struct object *object = step->object;
  const struct attempt actual = {
      {.kind = step->kind,
       .access = access,
       .outcome = step->outcome,
       .object = object ? object->number : 0,
       .version = object ? object->version : 0,
       .reads = access == ACCESS_WRITE ? word_reads(load_relaxed(&object->word)) : 0,
       .value = step->value,
       .payload = step->payload_size,
       .count = 1},
      (uintptr_t)step_subject(step)};
  if (step->kind != EVENT_QUERY) {
    self->events += event_is_numbered(step->kind);
  } else if (!(runtime.mode & MODE_FOLLOW) || self->feed.enforced) {
    query_count(self);
  }
  if (runtime.mode & MODE_FOLLOW) follow_settle(self, &actual);
  if (runtime.mode & MODE_SCRIPT) script_settle(self, &actual);
  if (observe_is_on()) observe_event(self, &actual);
  if (runtime.mode & MODE_LOG) log_event(self, &actual.event, step->payload);
  if (runtime.mode & MODE_SERIAL) serial_settle(self, &actual.event);
  if (self->memory.active) {
    memory_resume(self);
    if (self->memory.lane->watched) watch_event(self, &actual);
  }
  if (self->pace.on) pace_note_event(self, &actual.event);
  if (step->kind == EVENT_THREAD_CREATE) pace_start(self);
}

void seam_unshare(struct object *object) {
  if (load_relaxed(&object->word) & WORD_SLEEPERS && runtime.mode & (MODE_FOLLOW | MODE_SCRIPT))
    parking_wake_while_shared(object);
  fetch_sub(&object->word, WORD_SHARER);
}

void seam_leave(struct thread *self) {
  if (runtime.mode & MODE_FOLLOW) feed_note_if_caught_up(self);
  if (runtime.mode & MODE_SERIAL) serial_leave(self);
}

void seam_end_slowly(struct step *step, enum access access) {
  if (local.follower && end_following(local.follower, step, access)) return;
  if (local.instrumented && end_instrumented(local.instrumented, step, access)) return;
  struct thread *self = local.thread;
  if (self) seam_settle(self, step, access);
  if (seam_is_sharing()) {
    self->sharing = false;
    seam_unshare(step->object);
    thread_choose_path();
  } else if (step->object) {
    object_release(step->object, thread_counts_versions() ? access : ACCESS_NONE);
  }
  if (self) seam_leave(self);
}

void seam_end(struct step *step, enum access access) {
  seam_end_as(step, step->kind, access);
}

const struct event *seam_recorded(void) {
  const struct thread *self = local.thread;
  return self && self->feed.enforced ? &self->feed.next : NULL;
}

const struct event *seam_peek(enum event_kind wanted) {
  return local.thread && runtime.mode & MODE_FOLLOW ? follow_peek(local.thread, wanted) : NULL;
}

void seam_read_payload(void *bytes, uint64_t size) {
  if (!feed_read_payload(local.thread, bytes, size)) follow_stop_at_end(local.thread, NULL);
}

uint64_t seam_choose(struct step *step, uint64_t count) {
  const struct event *recorded = seam_recorded();
  step->value = 0;
  if (recorded && recorded->value < count) {
    step->value = recorded->value;
  } else if (serial_is_on()) {
    step->value = serial_choose(local.thread, count);
  } else if (local.thread && runtime.mode & MODE_CHAOS && count > 1) {
    step->value = thread_random(local.thread) % count;
  }
  return step->value;
}
