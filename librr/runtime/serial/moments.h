/* The moments of a narrated run, from which the search tells its story. These do nothing in any
 * other run. The thread has the turn and is muted. */
#ifndef LIBRR_RUNTIME_SERIAL_MOMENTS_H
#define LIBRR_RUNTIME_SERIAL_MOMENTS_H

#include "runtime/serial/scheduler.h"

static inline bool moments_are_wanted(void) {
  return unlikely(serial_channel()->plan.narrated);
}

/* In every serial run, before the program starts. */
void moments_prepare(void);

/* At the point where the runner stands, with the stack as it is now. */
void moments_add(struct runner *self, enum moment_type type);

/* The step that the last moment began has become `self->event`; it has left its variable. */
void moments_note_event(const struct runner *self);
void moments_note_content(const struct runner *self);

#endif
