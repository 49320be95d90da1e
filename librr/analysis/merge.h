/* Merges the threads' streams into one total order that the run could have had. For a serial trace
 * it is the order that the run did have. The same execution always gives the same order. */
#ifndef LIBRR_ANALYSIS_MERGE_H
#define LIBRR_ANALYSIS_MERGE_H

#include "trace/cursor.h"

struct merge;

struct merge *merge_open(struct trace *trace);
void merge_close(struct merge *merge);

/* Points `at` to the next event, of any role. After a thread's last event comes one of the kind
 * EVENT_NONE, with a count of 0. */
enum next merge_next(struct merge *merge, const struct cursor **at, struct error *error);

/* Whether the order has run out: every thread that is left waits for an event that the trace lacks.
 * From then on, merge_next gives what is left thread by thread. */
bool merge_is_stuck(const struct merge *merge);

/* Like merge_next, but it stops where the order runs out. That is the end of a run that ended
 * abruptly, and damage in any other. */
enum next merge_next_ordered(struct merge *merge, const struct cursor **at, struct error *error);

/* Whether the event is part of its object's ReadWrite-sequence. */
static inline bool event_is_in_sequence(const struct event *event) {
  return event->object && event_info(event->kind)->role == ROLE_SYNC;
}

#endif
