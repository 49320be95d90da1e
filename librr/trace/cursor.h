/* Decodes and numbers the events of one thread. */
#ifndef LIBRR_TRACE_CURSOR_H
#define LIBRR_TRACE_CURSOR_H

#include "trace/codec.h"
#include "trace/reader.h"

/* What asking for one more of something gave. */
enum next { NEXT_FOUND, NEXT_END, NEXT_FAILED };

struct cursor {
  struct event event; /* the last one found */
  uint32_t thread;
  /* The number of `event`, or of the first of its `count` reads. An event that has no number shows
   * that of the next event that has one. */
  uint64_t number;

  /* The rest is the cursor's own. */
  uint64_t next_number;
  struct trace *trace;
  uint64_t object_limit;
  const uint8_t *at, *end; /* what is left of `window` */
  uint64_t offset, size;   /* in the stream: of `end`, and of its end */
  size_t capacity;
  struct codec codec;
  uint8_t window[];
};

struct cursor *cursor_open(struct trace *trace, uint32_t thread);
void cursor_close(struct cursor *cursor);

enum next cursor_next_slowly(struct cursor *cursor, struct error *error);

/* Moves to the next event, past the payload of the one before. A last event that is not all there
 * is the end: even an exit stops other threads where they stand. Object numbers are checked against
 * the size of the file, so they can index an array. */
static inline enum next cursor_next(struct cursor *cursor, struct error *error) {
  const bool roomy = !cursor->event.payload && cursor->end - cursor->at >= CODEC_MAX_BYTES;
  const uint8_t *next = roomy ? codec_get_access(&cursor->codec, cursor->at, &cursor->event) : NULL;
  if (!next) return cursor_next_slowly(cursor, error);
  cursor->at = next;
  cursor->number = cursor->next_number++;
  return NEXT_FOUND;
}

/* Copies `size` bytes of the current event's payload, from `offset` within it. */
bool cursor_read_payload(struct cursor *cursor, uint64_t offset, uint8_t *bytes, size_t size,
                         struct error *error);

#endif
