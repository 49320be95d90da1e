#include "runtime/log.h"

#include <string.h>

#include "runtime/sleep.h"
#include "support/basics.h"

static uint64_t room(const struct ring *ring) {
  return ring->size - (ring->head - load_acquire(&ring->tail));
}

static bool has_room(const struct slot *slot) {
  return room(&slot->log) > 0;
}

/* The window is a fraction of the ring, so that the slow path comes by in time to call the
 * launcher while there is still room to go on. */
void log_open(struct thread *self) {
  const struct ring *ring = &self->slot->log;
  const uint64_t at = ring->head & (ring->size - 1), available = room(ring);
  const uint64_t window = smaller(smaller(available, ring->size - at), ring->size / 8);
  self->log.cursor = channel_at(runtime.channel, ring->offset + at);
  self->log.limit = self->log.cursor + window - CODEC_MAX_BYTES;
  self->log.bias = ring->head - (uintptr_t)self->log.cursor;
  if (self->slot->repeats) self->log.limit = NULL;
  if (available <= ring->size - ring->size / 4) channel_ring_bell(runtime.channel);
}

static void append(struct thread *self, const uint8_t *bytes, uint64_t size) {
  struct ring *ring = &self->slot->log;
  if (self->log.cursor < self->log.limit && size <= CODEC_MAX_BYTES) {
    self->log.cursor = mempcpy(self->log.cursor, bytes, size);
    store_release(&ring->head, ring->head + size);
    return;
  }
  uint8_t *start = channel_at(runtime.channel, ring->offset);
  while (size) {
    if (!room(ring)) sleep_until_served(self->slot, has_room);
    const uint64_t at = ring->head & (ring->size - 1), part = smaller(size, room(ring));
    const uint64_t before_wrap = smaller(part, ring->size - at);
    memcpy(start + at, bytes, before_wrap);
    memcpy(start, bytes + before_wrap, part - before_wrap);
    store_release(&ring->head, ring->head + part);
    bytes += part;
    size -= part;
  }
  log_open(self);
}

/* While repeats are pending the window is shut, so that the next other event comes here. */
static void count_repeat(struct thread *self) {
  struct slot *slot = self->slot;
  if (!slot->repeats) store_relaxed(&slot->repeats_at, slot->log.head);
  store_release(&slot->repeats, slot->repeats + 1);
  self->log.limit = NULL;
}

static bool has_room_for_event(const struct slot *slot) {
  return room(&slot->log) >= CODEC_MAX_BYTES;
}

static void flush_repeats(struct thread *self) {
  uint8_t bytes[CODEC_MAX_BYTES];
  const uint8_t *end = codec_put_repeat(bytes, self->slot->repeats);
  /* In one piece: the first byte that is published cancels the count in the slot. */
  if (!has_room_for_event(self->slot)) sleep_until_served(self->slot, has_room_for_event);
  append(self, bytes, (uint64_t)(end - bytes));
  store_release(&self->slot->repeats, 0);
  log_open(self);
}

void log_event(struct thread *self, const struct event *event, const void *payload) {
  const bool plain = !event->outcome && !event->value && !event->payload;
  if (plain && event->access == ACCESS_READ &&
      codec_repeats(&self->log.codec, event->kind, event->object, event->version)) {
    count_repeat(self);
    return;
  }
  if (self->slot->repeats) flush_repeats(self);
  uint8_t bytes[CODEC_MAX_BYTES];
  append(self, bytes, (uint64_t)(codec_put(&self->log.codec, bytes, event) - bytes));
  if (event->payload) append(self, payload, event->payload);
}

void log_access_slowly(struct thread *self, enum event_kind kind, enum access access,
                       uint32_t object, uint64_t version, uint64_t reads) {
  const struct event event = {
      .kind = kind, .access = access, .object = object, .version = version, .reads = reads};
  log_event(self, &event, NULL);
}
