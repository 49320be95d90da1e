/* The exchange lock with bounded waiting. A holder that finds a waiter, looking round the ring from
 * its own place, hands the lock over without clearing the word. */
#include "algorithms/locks/lock.h"

struct exchange_bounded {
  rr_lock lock;
  shared_bool held;
  shared_bool *waiting;
};

static void make(void *self, const struct maker *maker) {
  struct exchange_bounded *ring = self;
  NAME(maker, ring, held);
  ARRAY(maker, ring, waiting, maker->threads);
}

static void acquire(void *self, int me) {
  struct exchange_bounded *ring = self;
  RR_WRITE(ring->waiting[me], true);
  end_doorway(&ring->lock, me);
  RR_AWAIT(!RR_READ(ring->waiting[me]) || !RR_EXCHANGE(ring->held, true));
  RR_WRITE(ring->waiting[me], false);
}

static void release(void *self, int me) {
  struct exchange_bounded *ring = self;
  int next = (me + 1) % ring->lock.threads;
  while (next != me && !RR_READ(ring->waiting[next])) next = (next + 1) % ring->lock.threads;
  if (next == me) {
    RR_WRITE(ring->held, false);
  } else {
    RR_WRITE(ring->waiting[next], false);
  }
}

const rr_lock_type rr_exchange_bounded = {.size = sizeof(struct exchange_bounded),
                                          .has_doorway = true,
                                          .make = make,
                                          .acquire = acquire,
                                          .release = release};
