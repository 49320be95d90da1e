/* Lamport's bakery: draw a number above all that you see, and let the lower ones go first. It is
 * first come, first served. The numbers grow for as long as the lock is never idle. */
#include "algorithms/locks/bakery.h"

void bakery_make(void *self, const struct maker *maker) {
  struct bakery *bakery = self;
  ARRAY(maker, bakery, choosing, maker->threads);
  ARRAY(maker, bakery, number, maker->threads);
}

long bakery_highest(struct bakery *bakery) {
  long highest = 0;
  for (int thread = 0; thread < bakery->lock.threads; thread++) {
    const long number = RR_READ(bakery->number[thread]);
    if (number > highest) highest = number;
  }
  return highest;
}

static bool is_ahead(struct bakery *bakery, int other, int me, long mine) {
  const long theirs = RR_READ(bakery->number[other]);
  return theirs != 0 && (theirs < mine || (theirs == mine && other < me));
}

void bakery_let_go_first(struct bakery *bakery, int other, int me, long mine) {
  RR_AWAIT(!is_ahead(bakery, other, me, mine));
}

void bakery_wait(struct bakery *bakery, int me, long mine) {
  for (int other = 0; other < bakery->lock.threads; other++) {
    if (other == me) continue;
    RR_AWAIT(!RR_READ(bakery->choosing[other]));
    bakery_let_go_first(bakery, other, me, mine);
  }
}

static void acquire(void *self, int me) {
  struct bakery *bakery = self;
  RR_WRITE(bakery->choosing[me], true);
  const long mine = bakery_highest(bakery) + 1;
  RR_WRITE(bakery->number[me], mine);
  RR_WRITE(bakery->choosing[me], false);
  end_doorway(&bakery->lock, me);
  bakery_wait(bakery, me, mine);
}

void bakery_release(void *self, int me) {
  struct bakery *bakery = self;
  RR_WRITE(bakery->number[me], 0);
}

const rr_lock_type rr_bakery = {.size = sizeof(struct bakery),
                                .has_doorway = true,
                                .make = bakery_make,
                                .acquire = acquire,
                                .release = bakery_release};
