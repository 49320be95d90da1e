#include "algorithms/problems/buffer.h"

rr_buffer *rr_buffer_new(const rr_buffer_type *type, int threads, int capacity, const char *name) {
  struct maker maker;
  const bool valid = type && (type->is_unbounded || capacity > 0);
  rr_buffer *buffer = maker_begin(&maker, type ? type->size : 0, threads, name, valid);
  if (!buffer) return NULL;
  *buffer = (rr_buffer){type, threads, capacity};
  type->make(buffer, &maker);
  return maker_finish(&maker);
}

void rr_buffer_free(rr_buffer *buffer) {
  if (buffer && buffer->type->drain) buffer->type->drain(buffer);
  maker_free(buffer);
}

bool rr_buffer_put(rr_buffer *buffer, int me, long item) {
  check_index("thread", me, buffer->threads);
  return buffer->type->put(buffer, me, item);
}

long rr_buffer_take(rr_buffer *buffer, int me) {
  check_index("thread", me, buffer->threads);
  return buffer->type->take(buffer, me);
}

void slots_make(struct slots *slots, const struct maker *maker, int capacity) {
  slots->capacity = capacity;
  ARRAY(maker, slots, slot, capacity);
  NAME(maker, slots, next_in);
  NAME(maker, slots, next_out);
}

void slots_put(struct slots *slots, long item) {
  const int at = RR_READ(slots->next_in);
  RR_WRITE(slots->slot[at], item);
  RR_WRITE(slots->next_in, (at + 1) % slots->capacity);
}

long slots_take(struct slots *slots) {
  const int at = RR_READ(slots->next_out);
  const long item = RR_READ(slots->slot[at]);
  RR_WRITE(slots->next_out, (at + 1) % slots->capacity);
  return item;
}
