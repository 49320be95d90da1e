/* Barz's counting semaphore, from two binary ones. `delay` is open just when the count is positive
 * and nobody is in `down`, so it is never opened twice. */
#include "algorithms/semaphores/semaphore.h"

struct barz {
  rr_semaphore semaphore;
  gate mutex, delay;
  shared_int count;
};

static void make(void *self, const struct maker *maker, int count) {
  struct barz *barz = self;
  gate_make(&barz->mutex, maker, "mutex", true);
  gate_make(&barz->delay, maker, "delay", count > 0);
  count_make(&barz->count, maker, "count", count);
}

static void down(void *self, int me) {
  (void)me;
  struct barz *barz = self;
  gate_pass(&barz->delay);
  gate_pass(&barz->mutex);
  const int count = RR_READ(barz->count) - 1;
  RR_WRITE(barz->count, count);
  if (count > 0) gate_open(&barz->delay);
  gate_open(&barz->mutex);
}

static void up(void *self, int me) {
  (void)me;
  struct barz *barz = self;
  gate_pass(&barz->mutex);
  const int count = RR_READ(barz->count) + 1;
  RR_WRITE(barz->count, count);
  if (count == 1) gate_open(&barz->delay);
  gate_open(&barz->mutex);
}

const rr_semaphore_type rr_sem_barz = {
    .size = sizeof(struct barz), .make = make, .down = down, .up = up};
