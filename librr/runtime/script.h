/* Enforcing sequences given as text. They order some objects, each on its own; other objects, and
 * the order in which one thread visits different objects, are free. */
#ifndef LIBRR_RUNTIME_SCRIPT_H
#define LIBRR_RUNTIME_SCRIPT_H

#include "runtime/seam.h"

/* From now on the object follows script `index`, from the version that it has reached. */
void script_attach(const struct object *object, uint32_t number, uint32_t index);

void script_arrive(struct thread *self, const struct step *step);

/* What the step that has arrived must be; ACCESS_NONE if it is free. */
enum access script_access(const struct thread *self);

void script_settle(struct thread *self, const struct attempt *actual);

#endif
