#include "intercept/wait.h"

#include <string.h>

#include "intercept/signal/signals.h"
#include "runtime/follow.h"
#include "runtime/memory/memory.h"
#include "runtime/serial/serial.h"
#include "runtime/sleep.h"
#include "support/hash.h"

static struct { _Alignas(CACHE_LINE) struct object object; } word_objects[WORD_OBJECTS];

enum outcome wait_quietly(struct step *step) {
  if (local.thread && local.thread->memory.active)
    memory_pause(local.thread); /* others may wait for its last access */
  if (serial_is_on()) return serial_wait(step);
  struct thread *self = thread_mute();
  step->flags |= STEP_COMPETES; /* each wakes the next: a crowd would jam the object */
  step->outcome = OUTCOME_READY;
  seam_begin(step);
  object_release(step->object, ACCESS_NONE);
  thread_unmute(self);
  return step->outcome;
}

const struct event *wait_peek(enum event_kind wanted) {
  return serial_is_on() ? NULL : seam_peek(wanted);
}

uint32_t wait_flags_behind(const struct event *next) {
  if (!follow_is_best_effort(next->kind)) return 0;
  local.slot->expected = *next;
  return STEP_AWAITS_TURN;
}

uint32_t wait_relaxed_roles(void) {
  return runtime.channel ? load_relaxed(&runtime.channel->relaxed_roles) : 0;
}

uint32_t wait_index_of_word(const void *word) {
  return (uint32_t)hash_place((uintptr_t)word, 32) % WORD_OBJECTS;
}

struct object *wait_object_of_word(const void *word) {
  return &word_objects[wait_index_of_word(word)].object;
}

void wait_lock_word(const void *word) {
  object_lock(wait_object_of_word(word), EVENT_FUTEX_WAIT);
}

void wait_unlock_word(const void *word) {
  object_release(wait_object_of_word(word), ACCESS_NONE);
}

bool wait_is_unsafe(void) {
  return unlikely(signals_in_handler()) && runtime.channel;
}

/* No wake-up is lost: a sleeper describes its wait and prepares to sleep before it queues, and
 * queueing tests its readiness once more. */
void wait_rouse(const void *subject) {
  struct channel *channel = runtime.channel;
  for (uint32_t index = 0; index < load_ordered(&channel->slots_used); index++) {
    struct slot *slot = &channel->slots[index];
    if (load_ordered(&slot->attempt.address) == (uintptr_t)subject && sleep_rouse(&slot->state))
      futex_wake(&slot->state, 1);
  }
}

void wait_forget_holders(void) {
  memset(word_objects, 0, sizeof word_objects);
}
