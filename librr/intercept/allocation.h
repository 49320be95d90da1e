/* What the wrappers that allocate share. */
#ifndef LIBRR_INTERCEPT_ALLOCATION_H
#define LIBRR_INTERCEPT_ALLOCATION_H

#include "intercept/intercept.h"
#include "runtime/heap/heap.h"

#define CALLER ((uintptr_t)__builtin_return_address(0))

/* malloc, as if that had been called from there. */
void *allocate_for(uintptr_t caller, size_t size);

#endif
