/* Items of one size for the runtime's own use, apart from the program's heap. */
#ifndef LIBRR_RUNTIME_POOL_H
#define LIBRR_RUNTIME_POOL_H

#include <stddef.h>

#include "runtime/lock.h"

struct pool {
  size_t item_size;
  struct lock lock;
  void *spare; /* a list through the items' first words */
  uint8_t *fresh, *end;
};

#define POOL_OF(type) \
  { .item_size = (sizeof(type) + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE }

/* The item is not initialised. */
void *pool_take(struct pool *pool);
void pool_give(struct pool *pool, void *item);

#endif
