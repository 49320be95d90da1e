#include "trace/fields.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "trace/codec.h"

enum { VARINT_MAX_BYTES = 10 };

uint8_t *buffer_room(struct buffer *buffer, size_t size) {
  buffer->bytes = reserve(buffer->bytes, &buffer->capacity, buffer->size + size, 1);
  return buffer->bytes + buffer->size;
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t size) {
  if (size) memcpy(buffer_room(buffer, size), bytes, size);
  buffer->size += size;
}

void buffer_free(struct buffer *buffer) {
  free(buffer->bytes);
  *buffer = (struct buffer){0};
}

void put_number(struct buffer *buffer, uint64_t number) {
  const uint8_t *end = varint_put(buffer_room(buffer, VARINT_MAX_BYTES), number);
  buffer->size = (size_t)(end - buffer->bytes);
}

void put_bytes(struct buffer *buffer, const void *bytes, size_t size) {
  put_number(buffer, size);
  buffer_append(buffer, bytes, size);
}

static uint64_t give_up(struct fields *fields) {
  fields->malformed = true;
  fields->at = fields->end;
  return 0;
}

uint64_t take_at_most(struct fields *fields, uint64_t limit) {
  uint64_t number = 0;
  const uint8_t *next = varint_get(fields->at, fields->end, &number);
  if (!next || number > limit) return give_up(fields);
  fields->at = next;
  return number;
}

uint64_t take_number(struct fields *fields) {
  return take_at_most(fields, UINT64_MAX);
}

struct fields take_bytes(struct fields *fields) {
  uint64_t size = take_number(fields);
  if (size > fields_left(fields)) size = give_up(fields);
  const struct fields inner = {.at = fields->at, .end = fields->at + size};
  fields->at = inner.end;
  return inner;
}

char *take_text(struct fields *fields) {
  const struct fields inner = take_bytes(fields);
  const size_t size = fields_left(&inner);
  if (memchr(inner.at, 0, size)) give_up(fields);
  return memcpy(allocate(size + 1, 1), inner.at, size);
}
