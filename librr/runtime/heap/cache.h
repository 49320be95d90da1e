/* A thread's own stock of small blocks, which it uses with no step. As in glibc, the block freed
 * last is the next to be handed out. */
#ifndef LIBRR_RUNTIME_HEAP_CACHE_H
#define LIBRR_RUNTIME_HEAP_CACHE_H

#include "runtime/heap/span.h"

enum { CACHE_ENTRIES = 3648 }; /* for all bins at their capacities */

enum { BATCH_BLOCKS = 30 };

/* A stack of entries, with a 0 below the first. */
struct bin {
  uintptr_t *top; /* the last that was pushed */
  uintptr_t *last;
};

struct batch {
  uint32_t count, bytes;
  uintptr_t blocks[BATCH_BLOCKS];
};

struct cache {
  /* Allocations are stamped with a count, which starts somewhere else in each thread. Those from
   * `first_private` on were made after the thread's last event, so no other thread has them. */
  uint32_t stamp, first_private;
  uint64_t events; /* the thread's count of them when `first_private` was set */

  /* For handover.c. */
  uint32_t last_adoption; /* the stamp at that time */
  uint64_t spent;         /* of its credit */
  uint64_t looked_at;     /* the thread's events, plus one, if no adoption follows its queries */
  struct batch released;

  size_t medium_bytes, medium_budget; /* in the bins above the tiny classes */
  uint32_t entries_used;
  struct growth {
    uint8_t capacity, visits;
  } growth[SMALL_CLASSES];
  struct bin bins[SMALL_CLASSES];
  uintptr_t entries[CACHE_ENTRIES];
};

/* NULL until the thread first allocates or frees. */
extern HIDDEN __thread struct own_caches {
  struct cache *any;
  struct cache *unwatched; /* the same, unless something must hear of each allocation and free */
} own_caches;

struct cache *cache_open(const struct thread *self);
void cache_close(struct cache *cache);

static inline bool bin_is_empty(const struct bin *bin) {
  return !*bin->top;
}

static inline bool bin_is_full(const struct bin *bin) {
  return bin->top == bin->last;
}

/* Whether glibc would go on to follow a link that the program has overwritten. Not if it is empty.
 */
static inline bool bin_is_corrupt(const struct bin *bin) {
  const uintptr_t block = entry_block(bin->top[0]), below = bin->top[-1];
  return bin->top[0] & below & ENTRY_FREED &&
         ((const struct remains *)block)->link != block_link(block, entry_block(below));
}

static inline void bin_push(struct bin *bin, uintptr_t entry) {
  const uintptr_t below = *bin->top;
  block_clobber(entry_block(entry), below & ENTRY_FREED ? entry_block(below) : 0);
  *++bin->top = entry | ENTRY_FREED;
}

/* These two visit the shelf when they must. The entry is 0 if memory is used up. */
uintptr_t cache_take(struct cache *cache, uint32_t class);
void cache_give(struct cache *cache, uintptr_t entry);

static inline void cache_seal(struct cache *cache, const struct thread *self, uintptr_t block,
                              struct header *header) {
  if (cache->events != self->events) {
    cache->events = self->events;
    cache->first_private = cache->stamp;
  }
  header->seal = block_seal(block, BLOCK_USED);
  store_relaxed(&header->stamp, cache->stamp++);
}

static inline void *cache_hand_out(struct cache *cache, const struct thread *self,
                                   uintptr_t block) {
  cache_seal(cache, self, block, small_header(block));
  ((struct remains *)block)->key = 0;
  return (void *)block;
}

static inline bool cache_is_private(const struct cache *cache, const struct thread *self,
                                    const struct header *header) {
  return cache->events == self->events &&
         header->stamp - cache->first_private < cache->stamp - cache->first_private;
}

#endif
