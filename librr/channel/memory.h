/* How far each thread has got in its memory accesses, in a program built with rrcc.
 *
 * A lane lies in a slot but, unlike the rest of it, is never cleared: its numbers run on from one
 * tenant to the next, so what another thread has learnt about it stays true. Access n is made
 * between the return of hook n and the start of the next hook or event. All zero is a lane that was
 * never used. runtime/memory/memory.h explains the protocol. */
#ifndef LIBRR_CHANNEL_MEMORY_H
#define LIBRR_CHANNEL_MEMORY_H

#include <stdbool.h>
#include <stdint.h>

#include "support/arch.h"

enum reach_flag {
  REACH_WRITE = 1,
  REACH_JOINED = 2, /* made together with the access before it */
  REACH_ATOMIC = 4,
  REACH_ROUGH = 8, /* it may touch less, which the caller reports once it knows */
  REACH_SIZE_SHIFT = 4,
};

/* The memory that an access may touch. */
struct reach {
  uint64_t address;
  uint64_t shape; /* the size, above enum reach_flag */
};

struct lane {
  /* All that a hook's fast path writes. */
  _Alignas(CACHE_LINE) struct reach reaches[2]; /* of the last two hooks, by parity */
  uint64_t count;                               /* hooks started */
  uint64_t granted;                             /* hooks finished */

  /* All that it reads, and what other threads poll. */
  _Alignas(CACHE_LINE) uint64_t stop; /* hooks from this number on take the slow path */
  const uint64_t *cells;              /* the shadow; NULL unless this is a parallel recording */
  uint64_t key, horizon, reader;      /* see runtime/memory/shadow.h */
  uint64_t settled;                   /* accesses up to this one are over */
  uint32_t gate;
  bool watched; /* an observer or the serial scheduler sees every access */

  _Alignas(CACHE_LINE) uint64_t logged; /* the count that the tenant's stream has come to */

  _Alignas(CACHE_LINE) uint64_t base; /* the count before the tenant's first hook */
  uint32_t thread;
  uint32_t image;     /* the channel's `images` when the tenant last entered */
  uint32_t tenancies; /* odd while `base` and `thread` change */
  bool recording;     /* the tenant's stream still needs its final count */
  uint64_t presumed;  /* an access that another thread has found to be over */
  uint64_t wanted;    /* in a replay: the first hook that a sleeper waits for */

  /* Other threads ask the launcher whether the tenant is inside a system call. */
  uint64_t questions, examined;
  uint64_t blocked; /* the last question to which the answer was yes */
};

struct memory_channel {
  uint32_t asked;           /* some lane has a new question */
  uint32_t lanes_used;      /* no later lane ever had a tenant; 0 if no instrumented code has run */
  uint32_t modules_checked; /* in a replay, no instrumented code runs before its module is */
};

#endif
