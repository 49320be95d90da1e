/* A lock's recorded order already puts its next holder after all that the last one did. So the lock
 * carries word of that, and the lines that move with it change hands with no dependency logged, and
 * with no look at the other thread. */
#ifndef LIBRR_RUNTIME_MEMORY_BATON_H
#define LIBRR_RUNTIME_MEMORY_BATON_H

#include "runtime/memory/blocks.h"
#include "runtime/object.h"

/* Both only if memory_is_ordered, inside the step that gives up or takes the lock. `baton` is a
 * word that the lock's object guards. */
void memory_leave_baton(uint64_t *baton);
void memory_take_baton(const struct object *lock, uint64_t *baton);

#endif
