#include "trace/cursor.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { WINDOW_BYTES = 4096 };
#define EVENT_NUMBER_LIMIT (UINT64_C(1) << 56)

struct cursor *cursor_open(struct trace *trace, uint32_t thread) {
  const uint64_t size = trace_stream_size(trace, thread);
  const size_t capacity = size < WINDOW_BYTES ? size : WINDOW_BYTES;
  struct cursor *cursor = allocate(1, sizeof *cursor + capacity);
  cursor->thread = thread;
  cursor->number = cursor->next_number = 1;
  cursor->trace = trace;
  cursor->object_limit = trace_object_limit(trace);
  cursor->at = cursor->end = cursor->window;
  cursor->size = size;
  cursor->capacity = capacity;
  return cursor;
}

void cursor_close(struct cursor *cursor) {
  free(cursor);
}

static size_t in_window(const struct cursor *cursor) {
  return (size_t)(cursor->end - cursor->at);
}

static uint64_t position(const struct cursor *cursor) {
  return cursor->offset - in_window(cursor);
}

static bool refill(struct cursor *cursor, struct error *error) {
  const size_t kept = in_window(cursor);
  size_t size = cursor->capacity - kept;
  if (size > cursor->size - cursor->offset) size = cursor->size - cursor->offset;
  memmove(cursor->window, cursor->at, kept);
  if (!trace_read_stream(cursor->trace, cursor->thread, cursor->offset, cursor->window + kept, size,
                         error))
    return false;
  cursor->at = cursor->window;
  cursor->end = cursor->window + kept + size;
  cursor->offset += size;
  return true;
}

static void skip(struct cursor *cursor, uint64_t size) {
  if (size <= in_window(cursor)) {
    cursor->at += size;
  } else {
    cursor->offset = position(cursor) + size;
    cursor->at = cursor->end;
  }
}

static enum next damaged(const struct cursor *cursor, const char *cause, struct error *error) {
  fail(error, "%s is damaged: event %" PRIu64 " of thread %" PRIu32 " %s", cursor->trace->name,
       cursor->number, cursor->thread, cause);
  return NEXT_FAILED;
}

static enum next partial(struct cursor *cursor) {
  skip(cursor, cursor->size - position(cursor));
  cursor->event = (struct event){0};
  return NEXT_END;
}

static enum next undecodable(struct cursor *cursor, struct error *error) {
  unsigned kind = cursor->at[0] & CODEC_KIND_MASK;
  if (kind == CODEC_KIND_MASK) kind = in_window(cursor) > 1 ? cursor->at[1] : EVENT_NONE;
  if (kind != EVENT_NONE && !event_info(kind)->word) {
    fail(error, "%s was written by a newer librr: event kind %u is unknown to this one",
         cursor->trace->name, kind);
    return NEXT_FAILED;
  }
  return in_window(cursor) < CODEC_MAX_BYTES ? partial(cursor)
                                             : damaged(cursor, "is malformed", error);
}

enum next cursor_next_slowly(struct cursor *cursor, struct error *error) {
  struct event *event = &cursor->event;
  cursor->number = cursor->next_number;
  if (event->payload) skip(cursor, event->payload);
  if (in_window(cursor) < CODEC_MAX_BYTES) {
    event->payload = 0;
    if (cursor->offset < cursor->size && !refill(cursor, error)) return NEXT_FAILED;
    if (!in_window(cursor)) return NEXT_END;
  }
  const uint8_t *next = codec_get(&cursor->codec, cursor->at, cursor->end, event);
  if (!next) return undecodable(cursor, error);
  cursor->at = next;
  if (event->payload && event->payload > cursor->size - position(cursor)) return partial(cursor);
  if (event->object > cursor->object_limit)
    return damaged(cursor, "claims more objects than the file's size allows", error);
  if (cursor->number > EVENT_NUMBER_LIMIT || event->count > EVENT_NUMBER_LIMIT - cursor->number)
    return damaged(cursor, "claims more events than a thread can have", error);
  if (event_is_numbered(event->kind)) cursor->next_number += event->count;
  return NEXT_FOUND;
}

bool cursor_read_payload(struct cursor *cursor, uint64_t offset, uint8_t *bytes, size_t size,
                         struct error *error) {
  const uint64_t payload = cursor->event.payload;
  if (offset > payload || size > payload - offset)
    return fail(error, "%s: event %" PRIu64 " of thread %" PRIu32 " has only %" PRIu64 " bytes",
                cursor->trace->name, cursor->number, cursor->thread, payload);
  if (offset + size > in_window(cursor))
    return trace_read_stream(cursor->trace, cursor->thread, position(cursor) + offset, bytes, size,
                             error);
  memcpy(bytes, cursor->at + offset, size);
  return true;
}
