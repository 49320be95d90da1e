/* The numbers, texts and byte strings that records are made of. */
#ifndef LIBRR_TRACE_FIELDS_H
#define LIBRR_TRACE_FIELDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Growing bytes. All zero is empty; free `bytes` when done. */
struct buffer {
  uint8_t *bytes;
  size_t size, capacity;
};

/* Makes room for `size` more bytes and returns where they go, without counting them. */
uint8_t *buffer_room(struct buffer *buffer, size_t size);
void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_free(struct buffer *buffer);

void put_number(struct buffer *buffer, uint64_t number);
void put_bytes(struct buffer *buffer, const void *bytes, size_t size);

/* Fields being read. A field that is not there reads as zero or empty and sets `malformed`, so a
 * record is checked once, after its last field. */
struct fields {
  const uint8_t *at, *end;
  bool malformed;
};

static inline size_t fields_left(const struct fields *fields) {
  return (size_t)(fields->end - fields->at);
}

uint64_t take_number(struct fields *fields);
uint64_t take_at_most(struct fields *fields, uint64_t limit);
struct fields take_bytes(struct fields *fields);
char *take_text(struct fields *fields); /* the caller frees it */

#endif
