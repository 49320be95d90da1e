#include "runtime/heap/identity.h"

#include "runtime/heap/block.h"

void identity_begin(const struct object *object) {
  const uintptr_t block = block_at((uintptr_t)object);
  if (!block) return;
  struct header *header = block_header(block);
  if (block_state(block, header) != BLOCK_INVALID) fetch_or(&header->seal, BLOCK_HAS_OBJECTS);
}

/* The program's own data could match an object's home by chance: once in 2^21 words. So this is
 * only for memory whose contents nobody may rely on. */
void identity_end(uintptr_t start, size_t size) {
  for (uintptr_t at = start; at + sizeof(struct object) <= start + size; at += sizeof(uint64_t)) {
    struct object *object = (struct object *)at;
    if (object_is_bound(object)) *object = (struct object){.tag = object->tag & TAG_OWN_MASK};
  }
}
