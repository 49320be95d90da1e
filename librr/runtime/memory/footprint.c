#include "runtime/memory/footprint.h"

#include "support/basics.h"

static void add(struct footprint *footprint, const struct reach *reach) {
  const uint64_t size = reach_size(reach);
  if (!size) return;
  const bool write = reach->shape & REACH_WRITE;
  uint64_t line = reach->address >> LINE_SHIFT;
  uint64_t left = (reach->address % LINE_BYTES + size - 1) / LINE_BYTES + 1;
  if (left >= SHADOW_CELLS) {
    footprint->runs[footprint->count++] = (struct run){0, SHADOW_CELLS, write};
    return;
  }
  while (left) {
    const uint32_t first = cell_index(line << LINE_SHIFT);
    const uint32_t part =
        (uint32_t)smaller(left, smaller(SHADOW_CELLS - first, SHADOW_CELLS - line % SHADOW_CELLS));
    footprint->runs[footprint->count++] = (struct run){first, first + part, write};
    line += part;
    left -= part;
  }
}

void footprint_of(struct footprint *footprint, const struct reach reaches[2], uint64_t number) {
  const struct reach *reach = &reaches[number & 1], *before = &reaches[~number & 1];
  footprint->count = 0;
  if (reach_joins(reach, before)) add(footprint, before);
  add(footprint, reach);
}

uint32_t footprint_next(const struct footprint *footprint, uint32_t index) {
  uint32_t next = SHADOW_CELLS;
  for (const struct run *run = footprint->runs; run < footprint->runs + footprint->count; run++) {
    const uint32_t candidate = run->first > index ? run->first : index;
    if (candidate < run->end && candidate < next) next = candidate;
  }
  return next;
}

bool footprint_writes(const struct footprint *footprint, uint32_t index) {
  for (const struct run *run = footprint->runs; run < footprint->runs + footprint->count; run++)
    if (run->write && run->first <= index && index < run->end) return true;
  return false;
}
