/* An object's identity ends with its block. An object is known by the bytes that it holds, which
 * the block's next tenant might never initialise, so the allocator wipes them. Then that tenant has
 * a new object whichever block it gets, also in a replay whose addresses differ.
 *
 * The wiping waits until the block is handed out again: until then, a use after free still finds
 * the old object, and is ordered with that object's other events. */
#ifndef LIBRR_RUNTIME_HEAP_IDENTITY_H
#define LIBRR_RUNTIME_HEAP_IDENTITY_H

#include "runtime/object.h"

/* The object has got its number. If it is in a block, that gets BLOCK_HAS_OBJECTS. */
void identity_begin(const struct object *object);

/* Makes new objects of all in this range, which is free. */
void identity_end(uintptr_t start, size_t size);

#endif
