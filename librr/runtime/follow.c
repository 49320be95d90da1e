#include "runtime/follow.h"

#include "runtime/binding.h"
#include "runtime/fault.h"
#include "runtime/feed.h"
#include "runtime/query.h"
#include "runtime/serial/hooks.h"
#include "runtime/sleep.h"
#include "runtime/turn.h"

void (*follow_overdue_cancellation)(void);

static uint32_t role_bit(enum event_kind kind) {
  return UINT32_C(1) << event_info(kind)->role;
}

void follow_relax(enum event_kind kind) {
  if (follow_is_relaxed(kind)) return;
  fetch_or(&runtime.channel->relaxed_roles, role_bit(kind));
  channel_ring_bell(runtime.channel); /* the launcher wakes those that wait for such a turn */
}

bool follow_program_differs(void) {
  const struct channel *channel = runtime.channel;
  while (load_acquire(&channel->io.modules_checked) < load_acquire(&channel->module_count))
    sleep_until_launcher_caught_up();
  return load_relaxed(&channel->io.program_differs);
}

__attribute__((noreturn)) static void diverge(struct thread *self, enum fault fault,
                                              const struct attempt *actual) {
  self->slot->expected = self->feed.next;
  fault_diverge(fault, actual);
}

static struct attempt attempt_of(const struct step *step) {
  return (struct attempt){
      {.kind = step->kind, .object = object_number(step->object), .value = step->value},
      (uintptr_t)step_subject(step)};
}

void follow_stop_at_end(struct thread *self, const struct step *step) {
  if (step) self->slot->attempt = attempt_of(step);
  if (runtime.mode & MODE_SERIAL) serial_give_up_turn(self);
  feed_catch_up(self);
  sleep_forever(STATE_PAST_END);
}

static void skip_relaxed(struct thread *self) {
  while (follow_is_relaxed(self->feed.next.kind)) feed_advance(self);
}

void follow_advance(struct thread *self) {
  feed_advance(self);
  skip_relaxed(self);
  feed_note_if_at_end(self);
}

static bool is_hint(enum event_kind kind) {
  return event_info(kind)->role == ROLE_HINT;
}

const struct event *follow_peek(struct thread *self, enum event_kind wanted) {
  const struct event *next = &self->feed.next;
  for (skip_relaxed(self); is_hint(next->kind) && next->kind != wanted; skip_relaxed(self))
    feed_advance(self);
  feed_note_if_caught_up(self);
  return next;
}

static bool fits(const struct event *next, const struct step *step) {
  return next->kind == step->kind && next->object == object_number(step->object) &&
         (next->object || !step->object) && query_fits(next, step);
}

/* Gets past a recorded event that no step has to match. Returns whether it was one. */
static bool pass_over(struct thread *self, const struct step *step) {
  const struct event *next = &self->feed.next;
  if (next->kind == EVENT_CANCELLED && follow_overdue_cancellation) follow_overdue_cancellation();
  if (runtime.mode & MODE_SERIAL && (next->kind == EVENT_TURN || next->kind == EVENT_PAUSE)) {
    serial_follow_switches(self);
    return true;
  }
  /* A hint that tells of a failure outweighs a best-effort order. */
  if (!is_hint(next->kind) || (next->value && follow_is_best_effort(step->kind))) return false;
  feed_advance(self);
  return true;
}

/* Wrong bytes on stdout cannot be taken back, so a replay that can start again stops first. */
static bool must_be_kept(const struct event *event) {
  const struct io *io = &runtime.channel->io;
  return event->kind == EVENT_OUTPUT && event->value && io->keeps_order && io_can_go_on(io) &&
         !follow_program_differs();
}

/* The step and the event cannot both stand: gives up an order, binds a new object, or diverges. */
static void resolve_misfit(struct thread *self, const struct step *step) {
  const struct event *next = &self->feed.next;
  const struct attempt actual = attempt_of(step);
  if (follow_is_best_effort(step->kind) || follow_is_best_effort(next->kind)) {
    /* A misfit between the two roles is most likely the heap's: libc allocates lazily. */
    const bool heap_is_next = event_info(next->kind)->role == ROLE_HEAP;
    const struct event *loser =
        heap_is_next || !follow_is_best_effort(step->kind) ? next : &actual.event;
    if (must_be_kept(loser)) diverge(self, FAULT_OTHER_OUTPUT, &actual);
    follow_relax(loser->kind);
  } else if (next->kind != step->kind || !next->object != !step->object) {
    diverge(self, FAULT_OTHER_EVENT, &actual);
  } else if (actual.event.object ? actual.event.object != next->object
                                 : !binding_bind(step->object, next->object)) {
    diverge(self, FAULT_OTHER_OBJECT, &actual);
  }
}

/* Returns whether the step is feed.next after all; false if it runs freely. */
static bool reconcile(struct thread *self, const struct step *step) {
  const struct event *next = &self->feed.next;
  for (skip_relaxed(self); !fits(next, step); skip_relaxed(self)) {
    if (follow_is_relaxed(step->kind)) return false;
    if (event_orders_memory(step->kind) && event_orders_memory(next->kind)) return false;
    if (next->kind == EVENT_NONE) follow_stop_at_end(self, step);
    if (pass_over(self, step)) continue;
    if (query_is_extra(self, step)) return false;
    if (!query_try_to_skip(self, step)) resolve_misfit(self, step);
  }
  return true;
}

void follow_skip_to_accesses(struct thread *self) {
  reconcile(self, &(struct step){.kind = EVENT_ACCESSES});
}

void follow_arrive(struct thread *self, const struct step *step) {
  const struct event *next = &self->feed.next;
  bool enforced =
      (likely(fits(next, step)) && !follow_is_relaxed(step->kind)) || reconcile(self, step);
  if (enforced && step->object && !turn_has_come(step->object, next))
    while (enforced && !turn_wait(step->object, next)) enforced = !follow_is_relaxed(step->kind);
  self->feed.enforced = enforced;
}

static enum fault compare(const struct event *expected, const struct event *actual) {
  if (actual->access != expected->access || actual->outcome != expected->outcome ||
      actual->value != expected->value)
    return FAULT_OTHER_RESULT;
  if (actual->version != expected->version || actual->reads != expected->reads)
    return FAULT_OTHER_VERSION;
  return FAULT_NONE;
}

void follow_settle(struct thread *self, const struct attempt *actual) {
  struct event *next = &self->feed.next;
  if (likely(self->feed.enforced)) {
    self->feed.enforced = false;
    const enum fault fault = compare(next, &actual->event);
    if (unlikely(fault)) {
      if (!follow_is_best_effort(next->kind)) diverge(self, fault, actual);
      follow_relax(next->kind);
    }
    if (next->kind == EVENT_THREAD_CREATE && next->value) fetch_add(&runtime.channel->births, 1);
    store_relaxed(&self->slot->events, self->slot->events + event_is_numbered(next->kind));
    if (--next->count == 0) feed_advance(self);
  }
  skip_relaxed(self);
}
