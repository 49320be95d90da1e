/* Claim the turn, wait until the lock is not busy, make it busy, and check the turn.
 *
 * Thread 1 sets `busy`. Thread 2 claims the turn before thread 1 has checked it. Thread 1 starts
 * over, and now both wait for a `busy` that nobody will clear. */
#include "algorithms/broken/broken.h"
#include "algorithms/locks/lock.h"

struct flaky {
  rr_lock lock;
  shared_int turn;
  shared_bool busy;
};

static void make(void *self, const struct maker *maker) {
  struct flaky *lock = self;
  NAME(maker, lock, turn);
  NAME(maker, lock, busy);
}

static bool claim_turn(struct flaky *lock, int me) {
  RR_WRITE(lock->turn, me);
  return !RR_READ(lock->busy);
}

static void acquire(void *self, int me) {
  struct flaky *lock = self;
  do {
    RR_AWAIT(claim_turn(lock, me));
    RR_WRITE(lock->busy, true);
  } while (RR_READ(lock->turn) != me);
}

static void release(void *self, int me) {
  (void)me;
  struct flaky *lock = self;
  RR_WRITE(lock->busy, false);
}

const rr_lock_type flaky = {
    .size = sizeof(struct flaky), .make = make, .acquire = acquire, .release = release};
