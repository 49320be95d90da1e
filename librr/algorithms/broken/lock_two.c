/* Peterson's victim without the flags: a thread gets in only when the other asks after it.
 *
 * Thread 1 asks, thread 2 asks, and thread 1 enters and ends. Thread 2 spins for ever. */
#include "algorithms/broken/broken.h"
#include "algorithms/locks/lock.h"

struct lock_two {
  rr_lock lock;
  shared_int victim;
};

static void make(void *self, const struct maker *maker) {
  struct lock_two *two = self;
  NAME(maker, two, victim);
}

static void acquire(void *self, int me) {
  struct lock_two *two = self;
  RR_WRITE(two->victim, me);
  RR_AWAIT(RR_READ(two->victim) != me);
}

static void release(void *self, int me) {
  (void)self, (void)me;
}

const rr_lock_type lock_two = {.size = sizeof(struct lock_two),
                               .for_two = true,
                               .make = make,
                               .acquire = acquire,
                               .release = release};
