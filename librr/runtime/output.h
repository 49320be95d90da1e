/* What the program wrote to stdout, and how its output comes to an end. The threads that outlive
 * the start of an exit or a crash must not be cut off inside a printf, or a replay could not print
 * the same. So the thread that ends the process lets those calls finish, and no new one starts. */
#ifndef LIBRR_RUNTIME_OUTPUT_H
#define LIBRR_RUNTIME_OUTPUT_H

#include "runtime/object.h"

/* Around a call that prints; they nest. Call the first inside the step that orders the call, with
 * the object that the step holds: if output is closed, it gives that up and does not return. */
void output_begin(struct object *held);
void output_end(void);

/* For the thread that ends the process. It waits a bounded time, since a write may be blocked. */
void output_close(void);

/* In a new image: exec may have cut a call short, which leaves the digest unknown. */
void output_note_exec(void);

/* A write to stdout is these three, which are safe in any thread and in a signal handler. The first
 * returns how many bytes from here on an earlier replay has shown: they only go into the digest. */
uint64_t output_begin_write(void);
void output_digest(const void *bytes, size_t size);
void output_end_write(void);

#endif
