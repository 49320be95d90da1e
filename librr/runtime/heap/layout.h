/* Where the heap lies. Every block belongs to a size class, and every class has a region of its own
 * at a fixed address, so an address alone says which block it is in, and address randomisation
 * moves nothing. A region is a row of equal units, mapped as they are needed:
 *
 *   - a unit of a small class is a span of 64 KiB, cut into slots;
 *   - a unit of a large class is a power of two, and holds one block at its start;
 *   - threads' stacks and the program's own mappings have classes like the large ones.
 *
 * The first spans of all small classes lie side by side in region 0, so that a short run needs one
 * mapping and few page tables. */
#ifndef LIBRR_RUNTIME_HEAP_LAYOUT_H
#define LIBRR_RUNTIME_HEAP_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "support/arch.h"

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

enum {
  GRAIN = 16,       /* blocks are aligned to this, as glibc's are */
  HEADER_BYTES = 8, /* before each block: in the last bytes of the slot below */
  SPAN_SHIFT = 16,
  REGION_SHIFT = 37,

  /* Slots grow by GRAIN up to the first limit, and then by eighths of a power of two. */
  TINY_SHIFT = 10,
  SMALL_SHIFT = 14,
  STEPS_SHIFT = 3,
  TINY_CLASSES = (1 << TINY_SHIFT) / GRAIN - 1,
  SMALL_CLASSES = TINY_CLASSES + ((SMALL_SHIFT - TINY_SHIFT) << STEPS_SHIFT),

  LARGE_SHIFT = SMALL_SHIFT + 1, /* of the smallest unit of each kind */
  STACK_SHIFT = 16,
  MAPPING_SHIFT = 12,
  LAST_SHIFT = 36,
  FIRST_LARGE_CLASS = SMALL_CLASSES,
  FIRST_STACK_CLASS = FIRST_LARGE_CLASS + LAST_SHIFT - LARGE_SHIFT + 1,
  FIRST_MAPPING_CLASS = FIRST_STACK_CLASS + LAST_SHIFT - STACK_SHIFT + 1,
  CLASSES = FIRST_MAPPING_CLASS + LAST_SHIFT - MAPPING_SHIFT + 1,
};

#define SPAN_BYTES ((size_t)1 << SPAN_SHIFT)
#define REGION_BYTES ((size_t)1 << REGION_SHIFT)
#define TINY_LIMIT (((size_t)1 << TINY_SHIFT) - HEADER_BYTES)
#define SMALL_LIMIT (((size_t)1 << SMALL_SHIFT) - HEADER_BYTES)
#define UNIT_LIMIT ((size_t)1 << LAST_SHIFT)

/* Whether the address is in the region of a class of blocks, and so none of libc's. */
static inline bool heap_contains(uintptr_t address) {
  return address - ARCH_HEAP_ADDRESS < (1 + FIRST_STACK_CLASS) * REGION_BYTES;
}

static inline uintptr_t region_of_class(uint32_t class) {
  return ARCH_HEAP_ADDRESS + (1 + class) * REGION_BYTES;
}

/* CLASSES or more if it has none. */
static inline uint32_t class_of_address(uintptr_t address) {
  const uintptr_t offset = address - ARCH_HEAP_ADDRESS;
  if (offset < SMALL_CLASSES * SPAN_BYTES) return (uint32_t)(offset >> SPAN_SHIFT);
  return (uint32_t)(offset >> REGION_SHIFT) - 1;
}

static inline uint32_t floor_log2(size_t number) {
  return 63 - (uint32_t)__builtin_clzll(number);
}

/* For a size up to SMALL_LIMIT. */
static inline uint32_t class_of_size(size_t size) {
  const size_t last = size + HEADER_BYTES - 1;
  if (size <= TINY_LIMIT) return last < GRAIN ? 0 : (uint32_t)(last / GRAIN) - 1;
  const uint32_t power = floor_log2(last);
  return TINY_CLASSES + ((power - TINY_SHIFT - 1) << STEPS_SHIFT) +
         (uint32_t)(last >> (power - STEPS_SHIFT));
}

static inline uint32_t slot_bytes(uint32_t class) {
  if (class < TINY_CLASSES) return (class + 2) * GRAIN;
  const uint32_t steps = 1 << STEPS_SHIFT, rank = class - TINY_CLASSES;
  return (steps + rank % steps + 1) << (TINY_SHIFT - STEPS_SHIFT + rank / steps);
}

/* Every block of a small class is aligned to this, and a span's first one lies this far in. */
static inline uint32_t slot_alignment(uint32_t class) {
  enum { MOST = 4096 };
  const uint32_t bits = slot_bytes(class) | MOST;
  return bits & -bits;
}

static inline uint32_t slots_in_span(uint32_t class) {
  return (uint32_t)(SPAN_BYTES - slot_alignment(class)) / slot_bytes(class);
}

static inline uint32_t unit_shift(uint32_t class) {
  if (class >= FIRST_MAPPING_CLASS) return MAPPING_SHIFT + class - FIRST_MAPPING_CLASS;
  if (class >= FIRST_STACK_CLASS) return STACK_SHIFT + class - FIRST_STACK_CLASS;
  return class >= FIRST_LARGE_CLASS ? LARGE_SHIFT + class - FIRST_LARGE_CLASS : SPAN_SHIFT;
}

/* The first class from `first` on whose units hold `bytes`, which is from 2 to UNIT_LIMIT. */
static inline uint32_t class_of_unit(uint32_t first, size_t bytes) {
  const uint32_t shift = floor_log2(bytes - 1) + 1;
  return shift <= unit_shift(first) ? first : first + shift - unit_shift(first);
}

static inline size_t round_up(size_t number, size_t power_of_two) {
  return (number + power_of_two - 1) & ~(power_of_two - 1);
}

#endif
