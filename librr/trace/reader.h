/* Opens a trace and reads its streams. Events stay in the file, so it may be larger than memory. */
#ifndef LIBRR_TRACE_READER_H
#define LIBRR_TRACE_READER_H

#include <stddef.h>

#include "support/error.h"
#include "trace/input.h"
#include "trace/trace.h"

struct trace {
  char *name; /* of the file, for messages */
  uint32_t format;
  struct command command;
  struct ending ending; /* ENDING_CUT if the file stops before its end marker */
  uint32_t threads;     /* numbered from 0; a thread's stream may be empty */
  uint64_t size;        /* of the file */
  VECTOR(struct module) modules;
  VECTOR(struct thread_report) reports;
  struct trace_index *index; /* the reader's own */
};

/* Checks every frame, so damage is refused here rather than halfway through a replay. A trace
 * that is only cut short opens, up to its last whole frame. */
struct trace *trace_open(const char *path, struct error *error);
struct trace *trace_read(struct input *input, struct error *error); /* the same, once it is open */
void trace_close(struct trace *trace);

/* The name recorded for an object, or NULL. Several objects may share one. */
const char *trace_object_name(const struct trace *trace, uint32_t object);

/* The same, before the program renamed the object. */
const char *trace_object_first_name(const struct trace *trace, uint32_t object);

/* The first object above `object` that has a name, or 0. */
uint32_t trace_next_named(const struct trace *trace, uint32_t object);

/* No event may have an object above this, which is in proportion to the size of the file. */
uint64_t trace_object_limit(const struct trace *trace);

uint64_t trace_stream_size(const struct trace *trace, uint32_t thread);

/* Copies exactly `size` bytes of a thread's stream, from `offset` on. Cheap when each thread is
 * read in order, however the threads interleave. */
bool trace_read_stream(struct trace *trace, uint32_t thread, uint64_t offset, uint8_t *bytes,
                       size_t size, struct error *error);

#endif
