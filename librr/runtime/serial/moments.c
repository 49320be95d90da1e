#include "runtime/serial/moments.h"

#include <errno.h>
#include <execinfo.h>
#include <unwind.h>

#include "runtime/modules.h"
#include "runtime/serial/knowledge.h"
#include "runtime/serial/scene.h"
#include "runtime/value.h"

enum { POINTS_AT_EDGE = 32 }; /* unwinding is slow, and a story skips the middle of a long turn */

static struct moment *open_moment; /* of the step in progress, or NULL */

static bool is_at_edge(const struct runner *self) {
  return self->kind == EVENT_CRASH || self->turn >= serial_channel()->plan.turn_count ||
         self->points - self->turn_began_at <= POINTS_AT_EDGE ||
         self->points + POINTS_AT_EDGE >= serial_tables()->given[self->turn].until;
}

static _Unwind_Reason_Code add_frame(struct _Unwind_Context *context, void *argument) {
  struct moment *moment = argument;
  int was_interrupted = 0;
  const uintptr_t code = _Unwind_GetIPInfo(context, &was_interrupted);
  if (!code || moment->frame_count == SERIAL_MOMENT_FRAMES) return _URC_END_OF_STACK;
  if (was_interrupted) moment->frame_count = 0; /* the rest was a signal handler */
  if (knowledge_is_runtime_code(code)) return _URC_NO_REASON;
  modules_find(code - 1);
  moment->frames[moment->frame_count++] = code + (was_interrupted != 0);
  return _URC_NO_REASON;
}

/* Not libunwind, which takes a mutex when a thread ends, and so would change the schedule. */
static void take_stack(struct moment *moment) {
  const int error = errno;
  _Unwind_Backtrace(add_frame, moment);
  errno = error;
}

/* The unwinder initialises itself once, and libc loads it once. That must not be an event in some
 * runs only, nor be paid for by each. */
void moments_prepare(void) {
  void *frame = NULL;
  backtrace(&frame, 1);
  take_stack(&(struct moment){.frame_count = SERIAL_MOMENT_FRAMES});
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
  take_stack(moment);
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
