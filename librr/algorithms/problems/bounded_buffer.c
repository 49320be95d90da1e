/* One semaphore counts the full slots and one the empty. Each is taken before the mutex, or a
 * thread would sleep while it holds that. */
#include "algorithms/problems/buffer.h"
#include "algorithms/semaphores/semaphore.h"

struct bounded {
  rr_buffer buffer;
  gate mutex;
  shared_int full, empty;
  struct slots slots;
};

static void make(void *self, const struct maker *maker) {
  struct bounded *bounded = self;
  gate_make(&bounded->mutex, maker, "mutex", true);
  count_make(&bounded->full, maker, "full", 0);
  count_make(&bounded->empty, maker, "empty", bounded->buffer.capacity);
  slots_make(&bounded->slots, maker, bounded->buffer.capacity);
}

static bool put(void *self, int me, long item) {
  (void)me;
  struct bounded *bounded = self;
  futex_down(&bounded->empty);
  gate_pass(&bounded->mutex);
  slots_put(&bounded->slots, item);
  gate_open(&bounded->mutex);
  futex_up(&bounded->full);
  return true;
}

static long take(void *self, int me) {
  (void)me;
  struct bounded *bounded = self;
  futex_down(&bounded->full);
  gate_pass(&bounded->mutex);
  const long item = slots_take(&bounded->slots);
  gate_open(&bounded->mutex);
  futex_up(&bounded->empty);
  return item;
}

const rr_buffer_type rr_bounded_buffer = {
    .size = sizeof(struct bounded), .make = make, .put = put, .take = take};
