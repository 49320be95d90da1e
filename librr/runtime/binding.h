/* Giving an object its number at its first event, and telling the launcher what it is called. */
#ifndef LIBRR_RUNTIME_BINDING_H
#define LIBRR_RUNTIME_BINDING_H

#include "runtime/object.h"

/* Binds the object, unless another thread got there first, to `number` or, for 0, to a new one.
 * Returns false if that number is known to mean another object. */
bool binding_bind(struct object *object, uint32_t number);

void binding_name(struct object *object, const char *name);

#endif
