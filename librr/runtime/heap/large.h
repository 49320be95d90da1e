/* Blocks that have a unit to themselves. Only the pages that a block needs are ever touched, so
 * rounding to a power of two costs address space and nothing else. */
#ifndef LIBRR_RUNTIME_HEAP_LARGE_H
#define LIBRR_RUNTIME_HEAP_LARGE_H

#include "runtime/heap/shelf.h"

/* 0 if it cannot be had. The caller seals it. */
uintptr_t large_take(size_t size, size_t alignment, bool zeroed);

/* When the block is freed, which may be a while before large_give, and in any thread: returns its
 * memory to the system unless the shelf is likely to keep it. */
void large_retire(uintptr_t block);
void large_give(uintptr_t block);

bool large_resize_in_place(uintptr_t block, size_t size);

/* Hands a block's pages to a fresh and larger one, if that is possible and beats copying. */
bool large_move(uintptr_t from, uintptr_t to);

#endif
