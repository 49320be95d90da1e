/* Writes a trace as it happens, in flat memory. The descriptor's owner names, renames and closes
 * the file. The first failure sticks, and flush and finish report it. */
#ifndef LIBRR_TRACE_WRITER_H
#define LIBRR_TRACE_WRITER_H

#include <stddef.h>

#include "support/error.h"
#include "trace/trace.h"

struct trace_writer;

/* Writes the first frame at once. `name` is the file's name in messages. */
struct trace_writer *trace_writer_open(int descriptor, const char *name,
                                       const struct command *command);

/* Appends to a thread's stream of coded events. A piece may start or end inside an event. A thread
 * exists once it has a piece, even an empty one. */
void trace_write_stream(struct trace_writer *writer, uint32_t thread, const uint8_t *bytes,
                        size_t size);

void trace_write_module(struct trace_writer *writer, const struct module *module);

/* A later name for the same object replaces the earlier one. */
void trace_write_name(struct trace_writer *writer, uint32_t object, const char *name);

void trace_write_report(struct trace_writer *writer, const struct thread_report *report);

/* Whether any write has failed so far. */
bool trace_writer_failed(const struct trace_writer *writer);

/* Puts all that was given so far into the file, as whole frames. */
bool trace_writer_flush(struct trace_writer *writer, struct error *error);

/* Writes the end marker, unless the ending is ENDING_CUT, flushes, and frees the writer. */
bool trace_writer_finish(struct trace_writer *writer, const struct ending *ending,
                         struct error *error);

#endif
