#include "runtime/heap/quarantine.h"

#include "runtime/heap/large.h"
#include "runtime/heap/span.h"

enum { MOST_BLOCKS = 1 << 16 };
#define MOST_BYTES (8 * MIB)

static struct {
  uint64_t head, tail;
  size_t bytes;
  uintptr_t blocks[MOST_BLOCKS];
} quarantine;

/* A large block has given its memory back. */
static size_t weight(uintptr_t block) {
  return class_of_address(block) < SMALL_CLASSES ? block_size(block) : SPAN_BYTES;
}

/* Adds the block unless it is 0. Returns the oldest if there are too many, or else 0. */
static uintptr_t rotate(uintptr_t block) {
  struct visit visit;
  shelf_enter(&visit, CLASSES);
  if (block) {
    quarantine.blocks[quarantine.head++ % MOST_BLOCKS] = block;
    quarantine.bytes += weight(block);
  }
  uintptr_t oldest = 0;
  if (quarantine.head - quarantine.tail == MOST_BLOCKS || quarantine.bytes > MOST_BYTES) {
    oldest = quarantine.blocks[quarantine.tail++ % MOST_BLOCKS];
    quarantine.bytes -= weight(oldest);
  }
  shelf_leave(&visit);
  return oldest;
}

void quarantine_add(uintptr_t block) {
  for (uintptr_t oldest = rotate(block); oldest; oldest = rotate(0)) {
    const uint32_t class = class_of_address(oldest);
    if (class < SMALL_CLASSES) {
      const uintptr_t entry = oldest | (small_header(oldest)->seal & BLOCK_HAS_OBJECTS);
      span_give(class, &entry, 1);
    } else {
      large_give(oldest);
    }
  }
}
