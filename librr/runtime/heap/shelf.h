/* What all threads share of a class: its units. Each visit to a shelf is a best-effort step, so a
 * replay hands out the same units. All that a shelf decides follows from the order of those visits,
 * and never from time or from what the kernel answered. */
#ifndef LIBRR_RUNTIME_HEAP_SHELF_H
#define LIBRR_RUNTIME_HEAP_SHELF_H

#include <sys/queue.h>

#include "runtime/heap/block.h"
#include "runtime/seam.h"

enum { SPAN_WORDS = SPAN_BYTES / (2 * GRAIN) / 64 };

struct unit {
  LIST_ENTRY(unit) link;
  uintptr_t start;
  uint32_t class;
  uint32_t last_taker;     /* a thread_identity */
  size_t mapped;           /* from the start, if the class maps its units one by one */
  struct history *history; /* of each block, for check.c */
  union {
    struct {
      uint32_t taken, ever_taken;
      bool had_objects;
      uint64_t taken_bits[SPAN_WORDS];
    } span;
    struct {
      struct header header; /* here, since the block may be unmapped */
      size_t offset, size;
      bool dirty;
    } large;
    struct {
      size_t guard, size;
      uint32_t holders;
      int32_t leaving; /* the id of a thread that may still be running on it */
      uint32_t leaver; /* and its number */
    } stack;
    struct {
      size_t size, left;
    } mapping;
  };
};

LIST_HEAD(units, unit);

struct shelf {
  _Alignas(CACHE_LINE) struct units partial; /* spans with both taken and free slots */
  struct units warm;                         /* unused, and still backed by memory */
  struct units cold;
  uint32_t warm_count;
  uint32_t regrets; /* how often a cold unit was needed again: it keeps that many more warm */
  uint32_t pending; /* large blocks on their way here: see large_retire */

  /* Read without a step: entries are only added, and a table that is outgrown stays. */
  uint32_t count, capacity;
  struct unit **table, *first_table[8];
  size_t mapped; /* of the region, if the class maps it in one piece */
};

extern HIDDEN struct shelf shelves[CLASSES];

/* The visits to the shelf of `class`; CLASSES stands for the quarantine. */
struct visit {
  struct step step;
  struct thread *muted;
};
void shelf_enter(struct visit *visit, uint32_t class);
void shelf_leave(struct visit *visit);

/* These three only during a visit. NULL if the region or the memory is used up. */
struct unit *shelf_take(uint32_t class);
void shelf_give(struct unit *unit);
void shelf_cool(struct unit *warm_unit);

/* How many unused units are worth keeping warm. */
uint32_t shelf_keeps(uint32_t class);

/* NULL if the address is in no unit. */
struct unit *unit_at(uintptr_t address);

/* Whether a unit has a mapping of its own, which unit_resize manages. */
static inline bool unit_stands_alone(uint32_t class) {
  enum { FIRST_SHIFT_ALONE = 18 }; /* above 128 KiB, as in glibc */
  return class >= FIRST_STACK_CLASS || unit_shift(class) >= FIRST_SHIFT_ALONE;
}

/* Maps or unmaps at the end, to `bytes` in all. */
bool unit_resize(struct unit *unit, size_t bytes);

/* Fresh private memory, exactly there. */
bool heap_map(uintptr_t address, size_t bytes, int flags);

#endif
