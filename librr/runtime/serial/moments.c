#include "runtime/serial/moments.h"

#include "runtime/backtrace.h"
#include "runtime/serial/scene.h"
#include "runtime/value.h"

enum { POINTS_AT_EDGE = 32 }; /* unwinding is slow, and a story skips the middle of a long turn */

static struct moment *open_moment; /* of the step in progress, or NULL */

static bool is_at_edge(const struct runner *self) {
  return self->kind == EVENT_CRASH || self->turn >= serial_channel()->plan.turn_count ||
         self->points - self->turn_began_at <= POINTS_AT_EDGE ||
         self->points + POINTS_AT_EDGE >= serial_tables()->given[self->turn].until;
}

static void take_stack(struct moment *moment, const struct slot *slot) {
  scheduler_stamp();
  backtrace_publish(0);
  moment->frame_count =
      slot->frame_count < SERIAL_MOMENT_FRAMES ? slot->frame_count : SERIAL_MOMENT_FRAMES;
  memcpy(moment->frames, slot->frames, moment->frame_count * sizeof *slot->frames);
}

void moments_add(struct runner *self, enum moment_type type) {
  if (!moments_are_wanted()) return;
  open_moment = NULL;
  if (type == MOMENT_DONE && !is_at_edge(self)) return;
  struct serial_result *result = &serial_channel()->result;
  struct moment *moment = &serial_tables()->moments[result->moment_count++ % SERIAL_MOMENTS];
  const bool has_limit = self->deadline != NEVER && self->deadline > self->waits_since;
  *moment = (struct moment){.type = type,
                            .point = self->point,
                            .thread = self->number,
                            .turn = self->turn,
                            .waits_for = type == MOMENT_STOPPED ? runner_blocker(self) : 0,
                            .blocked = self->standing != STANDING_READY,
                            .gives_way = self->gives_way,
                            .sleeps = self->sleeps,
                            .step = result->steps,
                            .address = (uintptr_t)self->subject,
                            .wait = has_limit ? self->deadline - self->waits_since : 0,
                            .event = {.kind = self->kind, .access = self->access}};
  if (self->step) moment->event.kind = self->step->kind, moment->event.value = self->step->value;
  if (type == MOMENT_DONE) moment->event.outcome = self->outcome;
  if (type == MOMENT_DONE) open_moment = moment;
  take_stack(moment, self->slot);
}

void moments_note_event(const struct runner *self) {
  if (open_moment) open_moment->event = self->event;
}

void moments_note_content(const struct runner *self) {
  const rr_object *variable = self->object;
  if (!open_moment || !variable || !kind_is_of_variable(self->kind)) return;
  open_moment->shape = variable->rr_shape;
  const uint32_t size = value_size(variable->rr_shape);
  memcpy(&open_moment->content, value_bytes(variable, variable->rr_shape),
         size < sizeof open_moment->content ? size : sizeof open_moment->content);
}
