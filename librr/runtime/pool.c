#include "runtime/pool.h"

#include "runtime/runtime.h"

enum { ITEMS_PER_MAPPING = 1024 };

void *pool_take(struct pool *pool) {
  lock_acquire(&pool->lock);
  void *item = pool->spare;
  if (item) {
    pool->spare = *(void **)item;
  } else {
    if (pool->fresh == pool->end) {
      pool->fresh = runtime_map(ITEMS_PER_MAPPING * pool->item_size);
      pool->end = pool->fresh + ITEMS_PER_MAPPING * pool->item_size;
    }
    item = pool->fresh;
    pool->fresh += pool->item_size;
  }
  lock_release(&pool->lock);
  return item;
}

void pool_give(struct pool *pool, void *item) {
  lock_acquire(&pool->lock);
  *(void **)item = pool->spare;
  pool->spare = item;
  lock_release(&pool->lock);
}
