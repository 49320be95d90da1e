/* Peterson's lock, and its two halves for the locks that are built from it. */
#ifndef LIBRR_ALGORITHMS_LOCKS_PETERSON_H
#define LIBRR_ALGORITHMS_LOCKS_PETERSON_H

#include "algorithms/locks/lock.h"

struct duel {
  shared_bool flag[2]; /* that side wants the lock, or has it */
  shared_int victim;   /* the side that asked last, and so waits */
};

void duel_make(struct duel *duel, const struct maker *maker);
void duel_ask(struct duel *duel, int side);
void duel_wait(struct duel *duel, int side);
void duel_leave(struct duel *duel, int side);

struct peterson {
  rr_lock lock;
  struct duel duel;
};

void peterson_make(void *self, const struct maker *maker);
void peterson_acquire(void *self, int me);

#endif
