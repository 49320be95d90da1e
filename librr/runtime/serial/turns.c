#include "runtime/serial/turns.h"

#include "runtime/backtrace.h"
#include "runtime/serial/clock.h"
#include "runtime/serial/scene.h"
#include "runtime/value.h"

enum { MOMENTS_AT_EDGE = 24 }; /* unwinding is slow, and a story skips the middle of a long turn */

static uint64_t turn_began_at; /* its thread's count of points */
static bool overflowed;

static struct turn *last_turn(void) {
  const uint32_t count = serial_channel()->result.turn_count;
  return serial_tables() && count && !overflowed ? &serial_tables()->taken[count - 1] : NULL;
}

bool turns_are_full(void) {
  return serial_tables() && serial_channel()->result.turn_count >= SERIAL_TURNS - 1;
}

static void open_turn(struct runner *runner, uint64_t began_at, uint16_t flags) {
  struct serial_result *result = &serial_channel()->result;
  turn_began_at = began_at;
  if (result->turn_count == SERIAL_TURNS) {
    overflowed = true;
    return;
  }
  if (serial_tables())
    serial_tables()->taken[result->turn_count] =
        (struct turn){.until = began_at + 1, .thread = runner->number, .flags = flags};
  runner->turn = result->turn_count++;
}

void turns_note_arrival(const struct runner *self) {
  struct turn *turn = last_turn();
  if (turn && turn->thread == self->number) turn->until = self->points;
}

void turns_note_pick(const struct scene *scene, struct runner *picked, bool early) {
  struct serial_result *result = &serial_channel()->result;
  const struct runner *current = scene->current;
  const bool preempts = picked != current && current == scene->natural && current &&
                        current->standing == STANDING_READY && !current->gives_way;
  const bool times_out = picked->standing == STANDING_TIMED;
  struct turn *turn = last_turn();
  if (preempts && turn) turn->flags |= TURN_PREEMPTED;
  result->preemptions += preempts || early;
  if (picked != current || times_out || !result->turn_count) {
    open_turn(picked, picked->points, (times_out ? TURN_TIMES_OUT : 0) | (early ? TURN_EARLY : 0));
  } else if (turn) {
    turn->until = picked->points + 1;
  }
}

void turns_note_choice(struct runner *self, uint64_t choice) {
  if (!choice || !last_turn()) return;
  if (turn_began_at != self->points - 1) {
    last_turn()->until = self->points - 1;
    open_turn(self, self->points - 1, 0);
  }
  if (last_turn()) last_turn()->choice = (uint16_t)choice;
}

static bool is_at_edge(const struct runner *self) {
  const struct serial_channel *serial = serial_channel();
  const uint32_t turn = serial->result.turn_count - 1;
  return self->kind == EVENT_CRASH || turn >= serial->plan.turn_count ||
         self->points - turn_began_at <= MOMENTS_AT_EDGE ||
         self->points + MOMENTS_AT_EDGE >= serial_tables()->given[turn].until;
}

static void note_content(struct moment *moment, const rr_object *variable) {
  moment->shape = variable->rr_shape;
  const uint32_t size = value_size(moment->shape);
  memcpy(&moment->content, value_bytes(variable, moment->shape),
         size < sizeof moment->content ? size : sizeof moment->content);
}

void turns_narrate(const struct runner *self, enum moment_type type) {
  struct serial_channel *serial = serial_channel();
  if (likely(!serial->plan.narrated) || (type == MOMENT_DONE && !is_at_edge(self))) return;
  struct moment *moment = &serial_tables()->moments[serial->result.moment_count++ % SERIAL_MOMENTS];
  const bool happened = type == MOMENT_DONE && self->point == POINT_EVENT;
  *moment = (struct moment){
      .type = type,
      .point = self->point,
      .thread = self->number,
      .turn = self->turn,
      .waits_for = type == MOMENT_STOPPED ? runner_blocker(self) : 0,
      .blocked = self->standing != STANDING_READY,
      .gives_way = self->gives_way,
      .sleeps = self->sleeps,
      .step = serial->result.steps,
      .address = (uintptr_t)self->subject,
      .wait = self->deadline == NEVER || self->deadline < self->waits_since
                  ? 0
                  : self->deadline - self->waits_since,
      .event = happened ? self->event : (struct event){.kind = self->kind, .access = self->access}};
  if (!happened && type == MOMENT_DONE) moment->event.outcome = self->outcome;
  if (!happened && self->point == POINT_EVENT) {
    moment->event.object = object_number(self->object);
    moment->event.value = self->step->value;
  }
  const enum event_kind kind = self->kind;
  if (happened && self->object &&
      (kind == EVENT_READ || kind == EVENT_WRITE || kind == EVENT_ATTEMPT))
    note_content(moment, self->object);

  scheduler_stamp();
  backtrace_publish(0);
  const struct slot *slot = self->slot;
  moment->frame_count =
      slot->frame_count < SERIAL_MOMENT_FRAMES ? slot->frame_count : SERIAL_MOMENT_FRAMES;
  memcpy(moment->frames, slot->frames, moment->frame_count * sizeof *slot->frames);
}
