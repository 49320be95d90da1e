/* The allocator's own accesses to the program's blocks. They are ordered like the program's, so
 * that a use after free which races with them replays alike. Only calls from instrumented code
 * count: a library may allocate more in one run than in another. */
#ifndef LIBRR_RUNTIME_MEMORY_BLOCKS_H
#define LIBRR_RUNTIME_MEMORY_BLOCKS_H

#include "runtime/thread.h"

/* The prologue: make the calls below only if it is true. */
static inline bool memory_is_ordered(void) {
  return unlikely(local.thread && local.thread->memory.active);
}

/* The allocator is about to do this for `caller`, with no step in between. */
void memory_before_zeroing(uintptr_t caller, uintptr_t block, size_t size);
void memory_before_moving(uintptr_t caller, uintptr_t to, uintptr_t from, size_t size);
void memory_before_freeing(uintptr_t caller, uintptr_t block, size_t size);

/* The module that holds this address is instrumented. */
void blocks_add_caller(void *inside);

#endif
