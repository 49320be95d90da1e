/* The steps of the bakery, which its broken variants share. */
#ifndef LIBRR_ALGORITHMS_LOCKS_BAKERY_H
#define LIBRR_ALGORITHMS_LOCKS_BAKERY_H

#include "algorithms/locks/lock.h"

struct bakery {
  rr_lock lock;
  shared_bool *choosing; /* by thread: it is drawing its number */
  shared_long *number;   /* by thread: 0 unless it wants the lock */
};

void bakery_make(void *self, const struct maker *maker);
void bakery_release(void *self, int me);
long bakery_highest(struct bakery *bakery);

/* Waits while `other` has an earlier number. The lower thread wins a tie. */
void bakery_let_go_first(struct bakery *bakery, int other, int me, long mine);

/* The same for every other thread, once it has finished choosing. */
void bakery_wait(struct bakery *bakery, int me, long mine);

#endif
