/* Catching a use after free or a bad free, in a run with HEAP_CHECK. The facts go to the channel
 * and the thread aborts, so a trace of such a run fails in the same way in every replay. */
#ifndef LIBRR_RUNTIME_HEAP_CHECK_H
#define LIBRR_RUNTIME_HEAP_CHECK_H

#include "channel/heap.h"
#include "runtime/heap/layout.h"
#include "runtime/thread.h"

/* enum heap_option, as the channel has them. */
static inline uint32_t heap_options(void) {
  return runtime.channel ? runtime.channel->heap.options : 0;
}

bool heap_is_freed(uintptr_t address);
void heap_check_fail(uintptr_t address, enum heap_fault fault, uintptr_t caller)
    __attribute__((noreturn));

static inline bool heap_check_would_fail(uintptr_t address) {
  return heap_contains(address) && unlikely(heap_options() & HEAP_CHECK) && heap_is_freed(address);
}

/* Before an access, once its turn has come. `fault` says what it would be in a freed block: a
 * read, a write or a step. `caller` is the return address of the hook, or 0. */
static inline void heap_check(uintptr_t address, enum heap_fault fault, uintptr_t caller) {
  if (heap_check_would_fail(address) && local.thread) heap_check_fail(address, fault, caller);
}

/* For the allocator. */
void heap_check_allocated(uintptr_t block, size_t size, uintptr_t caller);
void heap_check_freed(uintptr_t block, uintptr_t caller);

#endif
