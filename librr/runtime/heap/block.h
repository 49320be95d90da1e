/* A block's header, and what freeing does to its contents. Both follow glibc closely enough that a
 * program's heap bugs show in much the same way. */
#ifndef LIBRR_RUNTIME_HEAP_BLOCK_H
#define LIBRR_RUNTIME_HEAP_BLOCK_H

#include "runtime/heap/layout.h"
#include "support/atomics.h"

struct __attribute__((may_alias, aligned(HEADER_BYTES))) header {
  uint32_t seal;  /* made from the block's address, plus its enum block_state */
  uint32_t stamp; /* tells this allocation from the block's others: see struct cache */
};

enum block_state {
  BLOCK_INVALID,
  BLOCK_USED,
  BLOCK_FREE,
  BLOCK_RELEASED, /* freed, and yet to be adopted: see handover.h */
  BLOCK_STATE_MASK = 3,
  BLOCK_HAS_OBJECTS = 4, /* a flag: see identity.h */
};

static inline uint32_t block_seal(uintptr_t block, enum block_state state) {
  return ((uint32_t)block ^ UINT32_C(0xa5c3e1b0)) + state;
}

static inline enum block_state block_state(uintptr_t block, const struct header *header) {
  const uint32_t bits = load_ordered(&header->seal) - block_seal(block, BLOCK_INVALID);
  return bits > (BLOCK_STATE_MASK | BLOCK_HAS_OBJECTS) ? BLOCK_INVALID : bits & BLOCK_STATE_MASK;
}

static inline struct header *small_header(uintptr_t block) {
  return (struct header *)(block - HEADER_BYTES);
}

/* Where glibc's cache puts the link to the block freed before, mangled in this way, and its key. */
struct __attribute__((may_alias)) remains {
  uintptr_t link, key;
};

static inline uintptr_t block_link(uintptr_t block, uintptr_t next) {
  enum { MANGLING_SHIFT = 12 };
  return block >> MANGLING_SHIFT ^ next;
}

static inline void block_clobber(uintptr_t block, uintptr_t next) {
  *(struct remains *)block = (struct remains){block_link(block, next), 0xdeadf4eedb10c5a7};
}

/* The block whose slot or unit holds the address, in whatever state, or 0. */
uintptr_t block_at(uintptr_t address);

/* These two for what block_at may return. */
struct header *block_header(uintptr_t block);
size_t block_size(uintptr_t block);

/* Prints the complaint as glibc would, and aborts. */
void block_abort(const char *complaint) __attribute__((noreturn, cold));

#endif
