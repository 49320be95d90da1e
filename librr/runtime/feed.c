#include "runtime/feed.h"

#include <string.h>

#include "runtime/fault.h"
#include "runtime/sleep.h"
#include "support/basics.h"

static uint64_t available(const struct ring *ring) {
  return load_acquire(&ring->head) - ring->tail;
}

static bool holds_an_event(const struct slot *slot) {
  return load_acquire(&slot->feed.closed) || available(&slot->feed) >= CODEC_MAX_BYTES;
}

static void open_window(struct thread *self, uint64_t position) {
  struct ring *ring = &self->slot->feed;
  store_release(&ring->tail, position);
  const uint64_t at = position & (ring->size - 1), ready = available(ring);
  self->feed.cursor = channel_at(runtime.channel, ring->offset + at);
  self->feed.end = self->feed.cursor + smaller(smaller(ready, ring->size - at), ring->size / 8);
  self->feed.bias = position - (uintptr_t)self->feed.cursor;
  if (runtime.mode & MODE_FOLLOW && ready < ring->size / 2 && !load_relaxed(&ring->closed))
    channel_ring_bell(runtime.channel);
}

void feed_open(struct thread *self) {
  const uint8_t *cursor = self->feed.cursor;
  open_window(self, cursor ? (uintptr_t)cursor + self->feed.bias : self->slot->feed.tail);
}

/* Copies up to `size` bytes from the tail, and at least CODEC_MAX_BYTES unless the stream ends. */
static uint64_t peek(struct thread *self, uint8_t *bytes, uint64_t size) {
  const struct ring *ring = &self->slot->feed;
  feed_open(self);
  if (!holds_an_event(self->slot)) sleep_until_served(self->slot, holds_an_event);
  size = smaller(size, available(ring));
  if (!bytes) return size;
  const uint8_t *start = channel_at(runtime.channel, ring->offset);
  const uint64_t at = ring->tail & (ring->size - 1), before_wrap = smaller(size, ring->size - at);
  memcpy(mempcpy(bytes, start + at, before_wrap), start, size - before_wrap);
  return size;
}

bool feed_read_payload(struct thread *self, void *bytes, uint64_t size) {
  if (size > self->feed.unread) fault_diverge(FAULT_BAD_STREAM, NULL);
  self->feed.unread -= size;
  for (uint8_t *out = bytes; size;) {
    const uint64_t part = peek(self, out, size);
    if (!part) return false;
    open_window(self, self->slot->feed.tail + part);
    size -= part;
    if (out) out += part;
  }
  return true;
}

static void decode_across_the_edge(struct thread *self) {
  uint8_t bytes[CODEC_MAX_BYTES];
  const uint64_t size = peek(self, bytes, sizeof bytes);
  const uint8_t *end = codec_get(&self->feed.codec, bytes, bytes + size, &self->feed.next);
  if (end) {
    open_window(self, self->slot->feed.tail + (uint64_t)(end - bytes));
  } else if (size == sizeof bytes) {
    fault_diverge(FAULT_BAD_STREAM, NULL);
  } else {
    self->feed.next = (struct event){.kind = EVENT_NONE};
  }
}

static void decode(struct thread *self) {
  if (unlikely(self->feed.unread)) feed_read_payload(self, NULL, self->feed.unread);
  const uint8_t *end =
      codec_get(&self->feed.codec, self->feed.cursor, self->feed.end, &self->feed.next);
  if (likely(end)) {
    self->feed.cursor = end;
  } else {
    decode_across_the_edge(self);
  }
  self->feed.unread = self->feed.next.payload;
}

void feed_advance(struct thread *self) {
  for (decode(self); unlikely(self->feed.next.kind == EVENT_STRETCH); decode(self))
    pace_expect(self, self->feed.next.version);
}

struct event feed_look_past(struct thread *self, bool (*skipped)(enum event_kind kind)) {
  struct event event = self->feed.next;
  if (!skipped(event.kind)) return event;
  feed_open(self);
  struct codec codec = self->feed.codec;
  for (const uint8_t *at = self->feed.cursor; skipped(event.kind) || event.kind == EVENT_STRETCH;) {
    const bool goes_on = event.payload < (uint64_t)(self->feed.end - at);
    at = goes_on ? codec_get(&codec, at + event.payload, self->feed.end, &event) : NULL;
    if (!at) return (struct event){.kind = EVENT_NONE};
  }
  return event;
}

void feed_catch_up(struct thread *self) {
  if (self->slot->caught_up) return;
  /* Pairs with the finishing thread, which sets its flag and then has the launcher look at ours. */
  store_ordered(&self->slot->caught_up, 1);
  if (load_ordered(&runtime.channel->finishing)) channel_ring_bell(runtime.channel);
}
