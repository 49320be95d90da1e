/* A mutex whose waiters sleep on a futex. */
#include "algorithms/common/gate.h"
#include "algorithms/locks/lock.h"

struct sleep_lock {
  rr_lock lock;
  gate free;
};

static void make(void *self, const struct maker *maker) {
  struct sleep_lock *mutex = self;
  gate_make(&mutex->free, maker, "free", true);
}

static void acquire(void *self, int me) {
  (void)me;
  struct sleep_lock *mutex = self;
  gate_pass(&mutex->free);
}

static void release(void *self, int me) {
  (void)me;
  struct sleep_lock *mutex = self;
  gate_open(&mutex->free);
}

const rr_lock_type rr_sleep_lock = {
    .size = sizeof(struct sleep_lock), .make = make, .acquire = acquire, .release = release};
