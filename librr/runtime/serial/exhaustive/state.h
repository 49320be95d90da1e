/* The state of the whole program. It errs on one side only: states that differ in anything that the
 * program could notice get different fingerprints, and equal ones may too. */
#ifndef LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_STATE_H
#define LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_STATE_H

#include "channel/exhaustive.h"
#include "runtime/serial/strategy.h"

/* On the thread's own stack, while it stands at a point. */
void state_capture(struct runner *self, uint32_t cautions);

/* Follows what events change outside the program's memory. */
void state_note_event(struct runner *self, const struct event *event,
                      struct conversation *conversation);

uint32_t state_signature(const struct scene *scene);

/* Every thread is parked, and has been captured where it stands. */
void state_describe(const struct scene *scene, struct conversation *conversation);

#endif
