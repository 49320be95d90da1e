/* Logging a thread's counts and dependencies, in the events of trace/dependency.h. */
#ifndef LIBRR_RUNTIME_MEMORY_LEDGER_H
#define LIBRR_RUNTIME_MEMORY_LEDGER_H

#include "runtime/memory/lane.h"

/* An access of some lane that is over. */
struct past {
  uint64_t number;
  bool away; /* known only by a vigil */
};

void ledger_put_slowly(struct thread *self, enum event_kind kind, uint64_t value);

/* In one piece, so that the launcher can append to the stream whenever the thread dies. */
static inline void ledger_put(struct thread *self, enum event_kind kind, uint64_t value) {
  if (unlikely(self->log.cursor >= self->log.limit)) {
    ledger_put_slowly(self, kind, value);
    return;
  }
  self->log.cursor = codec_put_value(&self->log.codec, self->log.cursor, kind, value);
  store_release(&self->slot->log.head, (uintptr_t)self->log.cursor + self->log.bias);
}

/* Brings the stream up to the lane's access `number`. */
static inline void ledger_count(struct thread *self, struct lane *lane, uint64_t number) {
  if (number == lane->logged) return;
  ledger_put(self, EVENT_ACCESSES, number - lane->logged);
  store_release(&lane->logged, number);
}

/* The access that this thread's hook is for comes after that one of the other lane. */
void ledger_depend(struct thread *self, uint32_t other, struct past past);

/* The same for this thread's first access, and the last one of its lane's former tenant. */
void ledger_inherit(struct thread *self);

#endif
