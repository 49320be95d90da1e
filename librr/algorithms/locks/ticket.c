/* Draw a ticket with fetch-and-add, and wait until it is called: first come, first served. At most
 * n tickets are out at once, so they count modulo n, and the lock has finitely many states. */
#include "algorithms/locks/lock.h"

struct ticket {
  rr_lock lock;
  shared_int next, serving;
};

static void make(void *self, const struct maker *maker) {
  struct ticket *counter = self;
  NAME(maker, counter, next);
  NAME(maker, counter, serving);
}

static void acquire(void *self, int me) {
  struct ticket *counter = self;
  const int n = counter->lock.threads;
  const int drawn = RR_FETCH_ADD(counter->next, 1);
  end_doorway(&counter->lock, me);
  if (drawn == n - 1) RR_FETCH_ADD(counter->next, -n); /* the same, modulo n */
  RR_AWAIT(RR_READ(counter->serving) == drawn % n);
}

static void release(void *self, int me) {
  (void)me;
  struct ticket *counter = self;
  RR_WRITE(counter->serving, (RR_READ(counter->serving) + 1) % counter->lock.threads);
}

const rr_lock_type rr_ticket = {.size = sizeof(struct ticket),
                                .has_doorway = true,
                                .make = make,
                                .acquire = acquire,
                                .release = release};
