/* Small blocks, to and from their shelf, several in one visit. A span tracks its slots in a bitmap,
 * so a program that writes to freed memory cannot lead the allocator astray. */
#ifndef LIBRR_RUNTIME_HEAP_SPAN_H
#define LIBRR_RUNTIME_HEAP_SPAN_H

#include "runtime/heap/shelf.h"

/* A free block is passed around as an entry: its address plus these flags. */
enum {
  ENTRY_FREED = 1, /* by the program, since it last left its span */
  ENTRY_HAS_OBJECTS = BLOCK_HAS_OBJECTS,
};

static inline uintptr_t entry_block(uintptr_t entry) {
  return entry & ~(uintptr_t)(GRAIN - 1);
}

/* Too large if the address is before the first slot. */
static inline uint32_t span_slot(uint32_t class, uintptr_t address) {
  return ((uint32_t)(address % SPAN_BYTES) - slot_alignment(class)) / slot_bytes(class);
}

static inline uintptr_t span_block(const struct unit *span, uint32_t slot) {
  return span->start + slot_alignment(span->class) + (uintptr_t)slot * slot_bytes(span->class);
}

/* Puts up to `count` entries in place, the lowest address last. 0 means that memory is used up. */
uint32_t span_take(uint32_t class, uintptr_t *entries, uint32_t count);

void span_give(uint32_t class, const uintptr_t *entries, uint32_t count);

#endif
