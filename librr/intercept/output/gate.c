#include "intercept/output/gate.h"

#include "runtime/output.h"

static uint32_t gate_owner(const struct step *step) {
  return load_relaxed(&((const struct gate *)step->context)->owner);
}

static bool gate_is_open(const struct step *step) {
  return !gate_owner(step);
}

struct stay gate_enter(struct stay stay) {
  struct gate *gate = stay.gate;
  if (gate_is_mine(gate)) {
    gate->depth++;
    if (stay.kind == EVENT_OUTPUT) output_begin(NULL);
    return stay;
  }
  if (stay.kind == EVENT_STREAM && !has_had_threads()) {
    gate->owner = thread_identity();
    return stay;
  }
  struct step step = {.kind = stay.kind,
                      .flags = STEP_COMPETES,
                      .object = stay.object,
                      .is_ready = gate_is_open,
                      .context = gate,
                      .blocker = gate_owner,
                      .value = stay.on_stdout};
  seam_begin(&step);
  if (seam_recorded()) step.value = seam_recorded()->value; /* it only weighs a misfit */
  if (stay.kind == EVENT_OUTPUT) output_begin(stay.object);
  store_relaxed(&gate->owner, thread_identity());
  seam_end(&step, ACCESS_WRITE);
  return stay;
}

bool gate_try(struct gate *gate, struct object *object) {
  if (gate_is_mine(gate) || !has_had_threads())
    return gate_enter((struct stay){gate, object, EVENT_STREAM, false}).gate;
  /* Leaving is no event, so a replay takes the answer from the trace, and waits for it to hold. */
  struct step step = {.kind = EVENT_STREAM, .object = object};
  seam_begin(&step);
  const struct event *recorded = seam_recorded();
  const bool taken = recorded ? recorded->access == ACCESS_WRITE : !gate->owner;
  while (taken && gate->owner) {
    object_release(object, ACCESS_NONE);
    nap(50 * MICROSECOND);
    object_lock(object, EVENT_STREAM);
  }
  if (taken) store_relaxed(&gate->owner, thread_identity());
  seam_end(&step, taken ? ACCESS_WRITE : ACCESS_READ);
  return taken;
}

void gate_leave(const struct stay *stay) {
  struct gate *gate = stay->gate;
  if (!gate || runtime.phase != PHASE_ATTACHED) return;
  if (gate->depth) {
    gate->depth--;
  } else {
    object_lock(stay->object, stay->kind);
    store_relaxed(&gate->owner, 0);
    object_release(stay->object, ACCESS_NONE);
  }
  if (stay->kind == EVENT_OUTPUT) output_end();
}
