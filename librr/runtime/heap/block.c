#include "runtime/heap/block.h"

#include <stdlib.h>

#include "runtime/fault.h"
#include "runtime/heap/span.h"

uintptr_t block_at(uintptr_t address) {
  const struct unit *unit = heap_contains(address) ? unit_at(address) : NULL;
  if (!unit) return 0;
  if (unit->class >= SMALL_CLASSES) return unit->start + load_relaxed(&unit->large.offset);
  const uint32_t slot = span_slot(unit->class, address);
  return slot < slots_in_span(unit->class) ? span_block(unit, slot) : 0;
}

struct header *block_header(uintptr_t block) {
  if (class_of_address(block) < SMALL_CLASSES) return small_header(block);
  return &unit_at(block)->large.header;
}

size_t block_size(uintptr_t block) {
  const uint32_t class = class_of_address(block);
  return class < SMALL_CLASSES ? slot_bytes(class) - HEADER_BYTES : unit_at(block)->large.size;
}

void block_abort(const char *complaint) {
  fault_print(complaint);
  abort();
}
