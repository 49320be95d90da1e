/* The observer's part of the channel: the launcher's wishes, and the runtime's answers.
 *
 * All threads append to one ring. An event is appended while its object is held, so the ring's
 * order is one in which the run could have happened. */
#ifndef LIBRR_CHANNEL_OBSERVER_H
#define LIBRR_CHANNEL_OBSERVER_H

#include <limits.h>

#include "channel/observation.h"
#include "support/arch.h"

enum {
  OBSERVER_RING = 1 << 14,
  OBSERVER_FRAMES = 64,
  OBSERVER_STACK_WORDS = 1 << 23,
  OBSERVER_VARIABLES = 16,
  OBSERVER_BLOCKS = 4096,
  OBSERVER_LANES = 1 << 13, /* how many live threads the race detector tells apart */
};

enum wish {
  WISH_ALL_EVENTS = 1,
  WISH_ALL_STACKS = 2,
  WISH_ACCESSES = 4, /* chosen ones, or those to a variable */
  WISH_ALL_ACCESSES = 8,
  WISH_RACES = 16,
};

enum choice_space { CHOICE_EVENTS, CHOICE_ACCESSES };

/* The table is sorted by its first three fields, and no two ranges overlap. */
struct choice {
  uint32_t thread;
  enum choice_space space;
  uint64_t first, last;
};

struct watched_variable {
  uint64_t offset, size;
  char module[PATH_MAX];
};

struct observer_cell {
  uint64_t stamp; /* its position plus one, once it is whole */
  struct observation observation;
};

struct observer_area {
  uint32_t wishes;
  uint32_t variable_count, block_count;
  uint64_t choice_count;
  struct watched_variable variables[OBSERVER_VARIABLES];
  uint64_t blocks[OBSERVER_BLOCKS]; /* addresses inside them, sorted */

  uint32_t saw_accesses;
  uint32_t out_of_lanes;

  _Alignas(CACHE_LINE) uint64_t claimed;
  _Alignas(CACHE_LINE) uint64_t taken;
  _Alignas(CACHE_LINE) struct observer_cell ring[OBSERVER_RING];

  /* Each stack is stored once: a count, and that many return addresses. In the ring, a stack is the
   * index of its first address. */
  uint64_t stack_words;
  uint64_t stacks[OBSERVER_STACK_WORDS];

  struct choice choices[];
};

#endif
