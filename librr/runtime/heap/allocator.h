/* malloc and free. The quick paths serve a tiny block from the thread's cache and call nothing; the
 * others do all that those do, and the rest. */
#ifndef LIBRR_RUNTIME_HEAP_ALLOCATOR_H
#define LIBRR_RUNTIME_HEAP_ALLOCATOR_H

#include "runtime/heap/handover.h"

/* Only if heap_serves. NULL if there is no room, which libc may still have. The alignment is a
 * power of two, and at least GRAIN. */
void *heap_allocate(size_t size, size_t alignment, bool zeroed, uintptr_t caller);

/* These three only if heap_owns, and in any thread. */
void heap_free(void *pointer, uintptr_t caller);
size_t heap_usable_size(const void *pointer);

/* NULL, with the block untouched, if it is not ours to do or there is no room. */
void *heap_reallocate(void *pointer, size_t size, uintptr_t caller);

/* Makes a block that the program has freed available again. */
void heap_recycle(struct cache *cache, uintptr_t block, struct header *header);

/* After the thread's last numbered event. */
void heap_leave(void);

/* NULL if it is not that simple. */
static inline __attribute__((always_inline)) void *heap_allocate_quickly(size_t size,
                                                                         uintptr_t caller) {
  const struct thread *self = local.thread;
  struct cache *cache = own_caches.unwatched;
  if (unlikely(!self || !cache || size > TINY_LIMIT || self->memory.active ||
               heap_is_libc(caller) || handover_may_be_due(cache, self)))
    return NULL;
  struct bin *bin = &cache->bins[class_of_size(size)];
  if (unlikely(bin_is_empty(bin) || *bin->top & ENTRY_HAS_OBJECTS || bin_is_corrupt(bin)))
    return NULL;
  return cache_hand_out(cache, self, entry_block(*bin->top--));
}

/* For any pointer. False if it is not that simple. */
static inline __attribute__((always_inline)) bool heap_free_quickly(void *pointer) {
  const uintptr_t block = (uintptr_t)pointer;
  const uint32_t class = class_of_address(block);
  const struct thread *self = local.thread;
  struct cache *cache = own_caches.unwatched;
  if (unlikely(!self || !cache || class >= TINY_CLASSES || self->memory.active)) return false;
  struct header *header = small_header(block);
  struct bin *bin = &cache->bins[class];
  if (unlikely(header->seal != block_seal(block, BLOCK_USED) || bin_is_full(bin) ||
               handover_may_be_wanted(cache, self, header)))
    return false;
  header->seal = block_seal(block, BLOCK_FREE);
  bin_push(bin, block);
  return true;
}

#endif
