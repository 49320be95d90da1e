/* Objects lie in the program's memory and count their versions, so no state would ever come twice.
 * A search records nothing, and can therefore put each object back after its step, as if it had
 * never been used. Its memory then needs no special care, whatever becomes of it later. */
#ifndef LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_OBJECTS_H
#define LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_OBJECTS_H

#include "channel/exhaustive.h"
#include "runtime/serial/strategy.h"

/* Otherwise the runtime keeps its state, where no fingerprint sees it. */
bool object_is_in_program(enum event_kind kind, const void *object, const void *subject);

/* Before a step. */
void objects_open(const struct step *step);

/* Puts back those that are no longer held, and adds what they did to the effect. */
void objects_close(const struct scene *scene, struct conversation *conversation);

/* At a point: whether some thread is inside a hook. */
bool objects_are_held(void);

#endif
