#include "runtime/heap/allocator.h"

#include <string.h>

#include "runtime/heap/check.h"
#include "runtime/heap/identity.h"
#include "runtime/heap/large.h"
#include "runtime/heap/quarantine.h"
#include "runtime/memory/blocks.h"
#include "runtime/observe/observe.h"
#include "runtime/serial/serial.h"

#define MOST_PERTURBED (32 * MIB) /* a larger block is unmapped when it is freed */

static bool is_small(uintptr_t block) {
  return class_of_address(block) < SMALL_CLASSES;
}

static struct cache *cache_of(const struct thread *self) {
  return likely(own_caches.any) ? own_caches.any : cache_open(self);
}

static void *hand_out(struct cache *cache, uintptr_t entry, size_t size, bool zeroed,
                      uintptr_t caller) {
  const uintptr_t block = entry_block(entry);
  if (entry & ENTRY_HAS_OBJECTS) identity_end(block, block_size(block));
  if (!memory_is_ordered()) {
    cache_hand_out(cache, local.thread, block);
  } else { /* every write to the block must be ordered, so none is made that need not be */
    cache_seal(cache, local.thread, block, small_header(block));
    if (zeroed) memory_before_zeroing(caller, block, size);
  }
  return zeroed ? memset((void *)block, 0, size) : (void *)block;
}

/* SMALL_CLASSES if no small one will do. */
static uint32_t class_of_request(size_t size, size_t alignment) {
  if (size > SMALL_LIMIT) return SMALL_CLASSES;
  uint32_t class = class_of_size(size);
  while (alignment > GRAIN && class < SMALL_CLASSES && slot_alignment(class) < alignment) class ++;
  return class;
}

void *heap_allocate(size_t size, size_t alignment, bool zeroed, uintptr_t caller) {
  struct thread *self = local.thread;
  struct cache *cache = cache_of(self);
  const uint32_t class = class_of_request(size, alignment);
  handover_adopt(cache, self, class);
  void *pointer = NULL;
  if (class < SMALL_CLASSES) {
    const uintptr_t entry = cache_take(cache, class);
    if (entry) pointer = hand_out(cache, entry, size, zeroed, caller);
  } else {
    pointer = (void *)large_take(size, alignment, zeroed);
    if (pointer) cache_seal(cache, self, (uintptr_t)pointer, block_header((uintptr_t)pointer));
  }
  if (pointer && heap.perturbation && !zeroed) memset(pointer, ~heap.perturbation, size);
  if (pointer && heap_options()) heap_check_allocated((uintptr_t)pointer, size, caller);
  return pointer;
}

void heap_recycle(struct cache *cache, uintptr_t block, struct header *header) {
  const uint32_t objects = header->seal & BLOCK_HAS_OBJECTS;
  store_relaxed(&header->seal, block_seal(block, BLOCK_FREE) | objects);
  if (heap_options() & HEAP_QUARANTINE) {
    quarantine_add(block);
  } else if (is_small(block)) {
    cache_give(cache, block | objects);
  } else {
    large_give(block);
  }
}

/* Aborts unless the pointer is a block in use. */
static struct header *header_in_use(uintptr_t block, uintptr_t caller) {
  if (likely(is_small(block) && !heap_options() &&
             block_state(block, small_header(block)) == BLOCK_USED))
    return small_header(block);
  const bool plausible = block % GRAIN == 0 && (is_small(block) ? unit_at(block - HEADER_BYTES) != 0
                                                                : block_at(block) == block);
  struct header *header = plausible ? block_header(block) : NULL;
  const enum block_state state = header ? block_state(block, header) : BLOCK_INVALID;
  if (likely(state == BLOCK_USED)) return header;
  const bool again = state != BLOCK_INVALID;
  if (heap_options() & HEAP_CHECK || observe_is_on())
    heap_check_fail(block, again ? HEAP_FAULT_DOUBLE_FREE : HEAP_FAULT_INVALID_FREE, caller);
  block_abort(again ? "free(): double free detected\n" : "free(): invalid pointer\n");
}

/* A search should try other threads first, in case they still use the block. */
static void offer_turn(const struct cache *cache, uintptr_t block, uintptr_t caller) {
  if (heap_serves(caller) && block_at(block) == block &&
      !cache_is_private(cache, local.thread, block_header(block)))
    serial_offer();
}

void heap_free(void *pointer, uintptr_t caller) {
  const uintptr_t block = (uintptr_t)pointer;
  const struct thread *self = local.thread;
  struct cache *cache = self ? cache_of(self) : NULL;
  if (serial_is_on() && heap.has_threads) offer_turn(cache, block, caller);
  if (memory_is_ordered()) memory_before_freeing(caller, block, heap_usable_size(pointer));
  struct header *header = header_in_use(block, caller);
  if (heap_options()) heap_check_freed(block, caller);
  if (heap.perturbation && block_size(block) <= MOST_PERTURBED)
    memset(pointer, heap.perturbation, block_size(block));
  if (is_small(block)) {
    block_clobber(block, 0);
  } else {
    large_retire(block);
  }
  if (!cache || handover_is_wanted(cache, self, block, header)) {
    handover_release(cache, block, header);
  } else {
    heap_recycle(cache, block, header);
  }
}

size_t heap_usable_size(const void *pointer) {
  const uintptr_t block = (uintptr_t)pointer;
  return block_at(block) == block ? block_size(block) : 0;
}

static bool resize_in_place(uintptr_t block, size_t size) {
  if (!is_small(block)) return large_resize_in_place(block, size);
  const size_t room = block_size(block);
  return size <= room && (size >= room / 2 || class_of_size(size) == class_of_address(block));
}

/* Whether a block moves depends only on its sizes, so the objects in it keep or lose their identity
 * alike in a replay whose addresses differ. */
void *heap_reallocate(void *pointer, size_t size, uintptr_t caller) {
  const uintptr_t block = (uintptr_t)pointer;
  header_in_use(block, caller);
  if (resize_in_place(block, size)) {
    if (heap_options()) heap_check_allocated(block, size, caller);
    return pointer;
  }
  if (!heap_serves(caller)) return NULL;
  void *moved = heap_allocate(size, GRAIN, false, caller);
  if (!moved) return NULL;
  const size_t kept = block_size(block) < size ? block_size(block) : size;
  if (memory_is_ordered()) memory_before_moving(caller, (uintptr_t)moved, block, kept);
  if (is_small(block) || is_small((uintptr_t)moved) || !large_move(block, (uintptr_t)moved))
    memcpy(moved, pointer, kept);
  heap_free(pointer, caller);
  return moved;
}

void heap_share(void) {
  if (own_caches.any) own_caches.any->first_private = own_caches.any->stamp;
}

void heap_overlook_event(const struct thread *self) {
  if (own_caches.any && own_caches.any->events == self->events) own_caches.any->events++;
}

void heap_leave(void) {
  if (!own_caches.any) return;
  handover_close(own_caches.any);
  cache_close(own_caches.any);
}
