/* The cells that one access needs. */
#ifndef LIBRR_RUNTIME_MEMORY_FOOTPRINT_H
#define LIBRR_RUNTIME_MEMORY_FOOTPRINT_H

#include "runtime/memory/shadow.h"

enum { FOOTPRINT_RUNS = 8 }; /* two reaches, each cut at 4 GiB, each part where cells wrap round */

struct footprint {
  uint32_t count;
  struct run {
    uint32_t first, end;
    bool write;
  } runs[FOOTPRINT_RUNS];
};

static inline uint64_t reach_size(const struct reach *reach) {
  return reach->shape >> REACH_SIZE_SHIFT;
}

/* Whether the access of the hook before may still be to come, together with this one. */
static inline bool reach_joins(const struct reach *reach, const struct reach *before) {
  return reach->shape & REACH_JOINED || (!(reach->shape & ((1 << REACH_SIZE_SHIFT) - 1)) &&
                                         before->shape == (reach->shape | REACH_WRITE));
}

/* For access `number`, given the lane's two reaches. The runs of a joined one come first. */
void footprint_of(struct footprint *footprint, const struct reach reaches[2], uint64_t number);

/* The lowest of its cells from `index` on, or SHADOW_CELLS. */
uint32_t footprint_next(const struct footprint *footprint, uint32_t index);

bool footprint_writes(const struct footprint *footprint, uint32_t index);

#endif
