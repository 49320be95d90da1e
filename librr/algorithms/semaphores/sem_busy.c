/* A count under a lock, with busy waiting. A waiter watches the count from outside the lock: if it
 * took the lock for every look, it could keep out the `up` that it waits for. */
#include "algorithms/semaphores/semaphore.h"

struct busy {
  rr_semaphore semaphore;
  gate mutex;
  shared_int count;
};

static void make(void *self, const struct maker *maker, int count) {
  struct busy *busy = self;
  gate_make(&busy->mutex, maker, "mutex", true);
  count_make(&busy->count, maker, "count", count);
}

static void down(void *self, int me) {
  (void)me;
  struct busy *busy = self;
  for (int count = 0; count == 0;) {
    RR_AWAIT(RR_READ(busy->count) > 0);
    gate_pass(&busy->mutex);
    count = RR_READ(busy->count);
    if (count > 0) RR_WRITE(busy->count, count - 1);
    gate_open(&busy->mutex);
  }
}

static void up(void *self, int me) {
  (void)me;
  struct busy *busy = self;
  gate_pass(&busy->mutex);
  RR_UPDATE(busy->count, +, 1);
  gate_open(&busy->mutex);
}

const rr_semaphore_type rr_sem_busy = {
    .size = sizeof(struct busy), .make = make, .down = down, .up = up};
