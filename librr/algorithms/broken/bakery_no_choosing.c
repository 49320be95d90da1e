/* The bakery without its choosing flags.
 *
 * Both threads see no number and choose 1. Thread 2 writes its own, still sees none for thread 1,
 * and enters. Thread 1 writes its own, wins the tie, and enters too. */
#include "algorithms/broken/broken.h"
#include "algorithms/locks/bakery.h"

static void acquire(void *self, int me) {
  struct bakery *bakery = self;
  const long mine = bakery_highest(bakery) + 1;
  RR_WRITE(bakery->number[me], mine);
  end_doorway(&bakery->lock, me);
  for (int other = 0; other < bakery->lock.threads; other++)
    if (other != me) bakery_let_go_first(bakery, other, me, mine);
}

const rr_lock_type bakery_no_choosing = {.size = sizeof(struct bakery),
                                         .has_doorway = true,
                                         .make = bakery_make,
                                         .acquire = acquire,
                                         .release = bakery_release};
