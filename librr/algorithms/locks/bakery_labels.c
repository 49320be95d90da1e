/* The bakery with flags and labels. A label is never reset, so a thread that is still choosing
 * shows its old one, which is early enough to make the others wait. */
#include "algorithms/locks/lock.h"
#include "algorithms/locks/timestamps.h"

struct bakery_labels {
  rr_lock lock;
  shared_bool *flag;
  struct timestamps timestamps;
};

static void make(void *self, const struct maker *maker) {
  struct bakery_labels *bakery = self;
  ARRAY(maker, bakery, flag, maker->threads);
  timestamps_make(&bakery->timestamps, maker);
}

static void acquire(void *self, int me) {
  struct bakery_labels *bakery = self;
  RR_WRITE(bakery->flag[me], true);
  const struct timestamp mine = timestamp_renew(&bakery->timestamps, me);
  end_doorway(&bakery->lock, me);
  for (int other = 0; other < bakery->lock.threads; other++) {
    if (other == me) continue;
    RR_AWAIT(!RR_READ(bakery->flag[other]) ||
             timestamp_precedes(mine, timestamp_of(&bakery->timestamps, other)));
  }
}

static void release(void *self, int me) {
  struct bakery_labels *bakery = self;
  RR_WRITE(bakery->flag[me], false);
}

const rr_lock_type rr_bakery_labels = {.size = sizeof(struct bakery_labels),
                                       .has_doorway = true,
                                       .make = make,
                                       .acquire = acquire,
                                       .release = release};
