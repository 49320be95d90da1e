/* Where the race detector keeps past accesses: a short list of cells for each aligned word. */
#ifndef LIBRR_RUNTIME_OBSERVE_CELLS_H
#define LIBRR_RUNTIME_OBSERVE_CELLS_H

#include "channel/observer.h"
#include "runtime/runtime.h"

enum {
  CELL_WORD = 8,
  CELL_PAGE_BITS = 12,
  CELL_PAGE = 1 << CELL_PAGE_BITS,
  CELL_TABLE_BITS = 18, /* two levels of this cover 48 bits */
  CELLS_IN_ROW = 4,
  LONGEST_LIST = 2 * CELLS_IN_ROW,
};

/* A cell's state, from the low bits up. An empty cell, which ends its list, is 0. */
enum {
  CELL_BYTES = 0xff, /* which of the word's */
  CELL_FLAGS_SHIFT = 8,
  CELL_WRITES = TOUCH_WRITE << CELL_FLAGS_SHIFT,
  CELL_ATOMIC = TOUCH_ATOMIC << CELL_FLAGS_SHIFT,
  CELL_FREES = TOUCH_FREE << CELL_FLAGS_SHIFT,
  CELL_FLAGS = CELL_WRITES | CELL_ATOMIC | CELL_FREES,
  CELL_LANE_SHIFT = 11,
  CELL_LANE = (OBSERVER_LANES - 1) << CELL_LANE_SHIFT,
  CELL_TIME_SHIFT = 24,
};

/* A row of cells for each word of a page. Most accesses only look at states, so those lie close. */
struct sheet {
  uint64_t states[CELL_PAGE / CELL_WORD][CELLS_IN_ROW];
  uint32_t sites[CELL_PAGE / CELL_WORD][CELLS_IN_ROW]; /* the low half of each access's pc */
  struct sheet *overflow;                              /* where full rows go on */
};

extern HIDDEN struct sheet ***cell_tables;

/* Before any other call. */
void cells_start(void);

/* NULL if nothing in that page was ever accessed. */
static inline struct sheet *cells_find(uintptr_t address) {
  const uintptr_t page = address >> CELL_PAGE_BITS, size = 1 << CELL_TABLE_BITS;
  struct sheet **table = load_acquire(&cell_tables[page / size % size]);
  return likely(table) ? load_acquire(&table[page % size]) : NULL;
}

struct sheet *cells_make(uintptr_t address) __attribute__((returns_nonnull));

static inline size_t cells_row(uintptr_t address) {
  return address % CELL_PAGE / CELL_WORD;
}

/* The whole address of a site. */
uintptr_t cells_site_address(uint32_t site);

#endif
