/* Reading a thread's recorded stream, one event ahead. */
#ifndef LIBRR_RUNTIME_FEED_H
#define LIBRR_RUNTIME_FEED_H

#include "runtime/layover.h"

/* Publishes how far the thread has read, and looks how much more there is. */
void feed_open(struct thread *self);

/* Replaces feed.next by the event after it, whatever is left of its count and payload. */
void feed_advance(struct thread *self);

/* The same, if the next event is a plain access that the program made; else it does nothing. */
static inline bool feed_advance_quickly(struct thread *self) {
  if (unlikely(self->feed.end - self->feed.cursor < CODEC_MAX_BYTES || self->feed.unread))
    return false;
  const uint8_t *end = codec_get_access(&self->feed.codec, self->feed.cursor, &self->feed.next);
  if (likely(end)) self->feed.cursor = end;
  return end;
}

/* Reads on in the payload of feed.next. False if the stream ends first. */
bool feed_read_payload(struct thread *self, void *bytes, uint64_t size);

/* The first event from feed.next on whose kind is not `skipped`. It looks only as far as the feed
 * is in one piece, and gives EVENT_NONE beyond. */
struct event feed_look_past(struct thread *self, bool (*skipped)(enum event_kind kind));

void feed_catch_up(struct thread *self);

/* The process may be waiting for the last event to end. A hook's counts from its start, since the
 * recording may have ended with the thread still inside. */
static inline void feed_note_if_at_end(struct thread *self) {
  if (unlikely(self->feed.next.kind == EVENT_NONE)) feed_catch_up(self);
}

/* Called when an event's effect is complete. What the thread does next may have to wait for its
 * place. */
static inline void feed_note_if_caught_up(struct thread *self) {
  feed_note_if_at_end(self);
  layover_after_event(self);
  if (unlikely(self->pace.on)) pace_begin_stretch(self);
}

#endif
