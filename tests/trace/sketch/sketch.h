/* Traces that no program made, for tests that need one exact execution. */
#ifndef LIBRR_TESTS_TRACE_SKETCH_SKETCH_H
#define LIBRR_TESTS_TRACE_SKETCH_SKETCH_H

#include "trace/codec.h"
#include "trace/writer.h"

struct sketch {
  int descriptor;
  struct trace_writer *writer;
  VECTOR(struct codec *) codecs; /* by thread */
  VECTOR(struct event) objects;  /* by number: the version and its reads */
};

/* `flags` are those of the command, which is /nowhere/program. */
struct sketch sketch_open(const char *path, uint64_t flags);
void sketch_close(struct sketch *sketch, struct ending ending);

/* Writes the event as it is. A payload is that many bytes of sketch_payload_byte. */
void sketch_raw(struct sketch *sketch, uint32_t thread, struct event event);
uint8_t sketch_payload_byte(uint64_t offset);

/* The same, with the usual access if it has none, and the version and reads that are due. */
void sketch_event(struct sketch *sketch, uint32_t thread, struct event event);

/* Writes a run that is given in its total order, and returns `path`:
 *
 *     "0 create 1; 1 lock m; 1 read x 40; 1 unlock m; 1 end; 0 join 1; 0 exit"
 *
 * The verbs are the words of the event table, and a last number repeats a read. An object "_x" has
 * no name, and "x'" is another object named x. The run exits, crashes ("1 crash 6") or else is cut.
 */
const char *sketch_run(const char *path, const char *run);

#endif
