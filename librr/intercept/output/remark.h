/* Facts that shape the output but that the program did not ask for. They are best effort like the
 * order of output, and have no number, so that one more printf moves no other event. */
#ifndef LIBRR_INTERCEPT_OUTPUT_REMARK_H
#define LIBRR_INTERCEPT_OUTPUT_REMARK_H

#include "intercept/intercept.h"

/* The low byte of the event's value; part of the trace format. The fact is in the rest. */
enum remark {
  REMARK_BUFFER = 1,   /* a stream's buffer: twice its size, plus 1 if a line ends it */
  REMARK_SHORT_WRITE,  /* the write before gave less than it was asked for: this, or -errno */
  REMARK_NUMBER_TAKEN, /* by a new descriptor; this and the next are on TRACK_NUMBERS */
  REMARK_NUMBER_FREED,
  REMARK_INHERITED, /* a bit for each open descriptor, if not just the standard three */
};

/* Whether a replay has such a remark next. */
bool remark_is_next(enum remark remark, int64_t *fact);

/* Returns the recorded fact if a replay has it, else `fact`. `object` may be NULL. */
int64_t remark_make(enum remark remark, struct object *object, int64_t fact);

#endif
