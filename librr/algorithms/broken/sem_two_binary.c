/* A counting semaphore from two binary ones, with a count that goes negative.
 *
 * Two threads take the count to -2, and neither has passed `delay` yet. Two `up`s each open it, but
 * a binary semaphore holds only one of them. One thread passes, and the other sleeps for ever. */
#include "algorithms/broken/broken.h"
#include "algorithms/semaphores/semaphore.h"

struct two_binary {
  rr_semaphore semaphore;
  gate mutex, delay;
  shared_int count;
};

static void make(void *self, const struct maker *maker, int count) {
  struct two_binary *two = self;
  gate_make(&two->mutex, maker, "mutex", true);
  gate_make(&two->delay, maker, "delay", false);
  count_make(&two->count, maker, "count", count);
}

static void down(void *self, int me) {
  (void)me;
  struct two_binary *two = self;
  gate_pass(&two->mutex);
  const int count = RR_READ(two->count) - 1;
  RR_WRITE(two->count, count);
  gate_open(&two->mutex);
  if (count < 0) gate_pass(&two->delay);
}

static void up(void *self, int me) {
  (void)me;
  struct two_binary *two = self;
  gate_pass(&two->mutex);
  const int count = RR_READ(two->count) + 1;
  RR_WRITE(two->count, count);
  if (count <= 0) gate_open(&two->delay);
  gate_open(&two->mutex);
}

const rr_semaphore_type sem_two_binary = {
    .size = sizeof(struct two_binary), .make = make, .down = down, .up = up};
