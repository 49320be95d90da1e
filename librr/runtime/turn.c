#include "runtime/turn.h"

#include "runtime/parking.h"
#include "runtime/sleep.h"

/* The spin is short because a thread that we have just woken may be queued on this very core. */
enum { TURN_SPINS = 100, NEAR = 32 /* versions */ };

static bool is_due(const struct waiter *waiter) {
  const struct event *event = waiter->context;
  const struct object *object = waiter->object;
  if (object->version != event->version) return object->version > event->version;
  return word_reads(load_relaxed(&object->word)) >= event->reads;
}

/* A reader inside may be waiting for this thread's read, so the lock may never be free. */
static bool has_come(const void *context) {
  const struct waiter *waiter = context;
  return turn_has_come(waiter->object, waiter->context);
}

bool turn_wait(struct object *object, const struct event *event) {
  for (uint32_t spins = 0; spins < sleep_spin_budget(TURN_SPINS); spins++) {
    cpu_relax();
    if (turn_has_come(object, event)) return true;
  }
  struct waiter waiter = {
      .object = object, .is_due = is_due, .context = event, .not_before = event->version};
  if (event->version - load_relaxed(&object->version) <= NEAR && sleep_yield_for(has_come, &waiter))
    return true;
  if (!object_lock_unless(object, event->kind, has_come, &waiter)) return true;
  if (is_due(&waiter)) {
    object_release(object, ACCESS_NONE);
    return true;
  }
  sleep_describe(event->kind, object->number, object);
  local.slot->attempt.event.version = object->version;
  local.slot->expected = *event;
  parking_sleep(&waiter, STATE_TURN, NULL);
  return turn_has_come(object, event);
}
