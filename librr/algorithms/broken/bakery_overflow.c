/* The bakery with numbers of two bits.
 *
 * The threads draw 1, 2 and 3 in turn, each while the other still has its number. The next number
 * is 0, which is before 3, so its thread walks in on the holder. */
#include "algorithms/broken/broken.h"
#include "algorithms/locks/bakery.h"

enum { WRAP = 4 };

static void acquire(void *self, int me) {
  struct bakery *bakery = self;
  RR_WRITE(bakery->choosing[me], true);
  const long mine = (bakery_highest(bakery) + 1) % WRAP;
  RR_WRITE(bakery->number[me], mine);
  RR_WRITE(bakery->choosing[me], false);
  end_doorway(&bakery->lock, me);
  bakery_wait(bakery, me, mine);
}

const rr_lock_type bakery_overflow = {.size = sizeof(struct bakery),
                                      .has_doorway = true,
                                      .make = bakery_make,
                                      .acquire = acquire,
                                      .release = bakery_release};
