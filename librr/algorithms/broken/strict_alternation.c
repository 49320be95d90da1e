/* Take turns.
 *
 * Thread 1 enters once and ends. Thread 2 enters, hands the turn to thread 1, and on its next
 * round waits for a turn that nobody will hand back. */
#include "algorithms/broken/broken.h"
#include "algorithms/locks/lock.h"

struct alternation {
  rr_lock lock;
  shared_int turn;
};

static void make(void *self, const struct maker *maker) {
  struct alternation *turns = self;
  NAME(maker, turns, turn);
}

static void acquire(void *self, int me) {
  struct alternation *turns = self;
  RR_AWAIT(RR_READ(turns->turn) == me);
}

static void release(void *self, int me) {
  struct alternation *turns = self;
  RR_WRITE(turns->turn, 1 - me);
}

const rr_lock_type strict_alternation = {.size = sizeof(struct alternation),
                                         .for_two = true,
                                         .make = make,
                                         .acquire = acquire,
                                         .release = release};
