/* Appending to a thread's own stream. An event is published before its object is released, so
 * whenever the process dies, the trace holds everything that any logged event depends on. */
#ifndef LIBRR_RUNTIME_LOG_H
#define LIBRR_RUNTIME_LOG_H

#include "runtime/thread.h"

void log_open(struct thread *self);

/* `payload` has event->payload bytes. */
void log_event(struct thread *self, const struct event *event, const void *payload);

void log_access_slowly(struct thread *self, enum event_kind kind, enum access access,
                       uint32_t object, uint64_t version, uint64_t reads);

/* An event with no outcome, value or payload. `kind` and `access` are constants at every call. */
static inline __attribute__((always_inline)) void log_access(struct thread *self,
                                                             enum event_kind kind,
                                                             enum access access, uint32_t object,
                                                             uint64_t version, uint64_t reads) {
  struct codec *codec = &self->log.codec;
  struct slot *slot = self->slot;
  self->events += event_is_numbered(kind);
  const bool repeats = access == ACCESS_READ && codec_repeats(codec, kind, object, version);
  if (repeats && likely(slot->repeats)) {
    store_relaxed(&slot->repeats, slot->repeats + 1);
  } else if (likely(!repeats && self->log.cursor < self->log.limit && codec_knows(codec, object) &&
                    access == event_info(kind)->access && (unsigned)kind < CODEC_KIND_MASK)) {
    uint8_t *end = codec_put_short(codec, self->log.cursor, kind, access, object, version, reads);
    self->log.cursor = end;
    store_release(&slot->log.head, (uintptr_t)end + self->log.bias);
  } else {
    log_access_slowly(self, kind, access, object, version, reads);
  }
}

#endif
