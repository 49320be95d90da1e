/* A query is an input that a replay may ask for more or less often than the recording did, such as
 * a clock reading. Libraries make those on paths that hang on their own atomics, and a program that
 * was rebuilt to log more makes new ones. The launcher says at the end that it happened. */
#ifndef LIBRR_RUNTIME_QUERY_H
#define LIBRR_RUNTIME_QUERY_H

#include "runtime/seam.h"
#include "trace/source.h"

/* For a step and an event of the same kind. */
static inline bool query_fits(const struct event *next, const struct step *step) {
  return step->kind != EVENT_QUERY || source_question(next->value) == source_question(step->value);
}

/* For a step that does not fit the thread's next event; ask in this order. Each notes what it
 * finds, and the second then moves past the recorded query. */
bool query_is_extra(struct thread *self, const struct step *step);
bool query_try_to_skip(struct thread *self, const struct step *step);

/* The next event that is no query; and a move up to it, unless the program has changed. */
struct event query_look_past(struct thread *self);
bool query_skip_all(struct thread *self);

/* Counts one that the trace has or gets. Leaving an extra one out keeps the trace's numbers. */
void query_count(struct thread *self);

#endif
