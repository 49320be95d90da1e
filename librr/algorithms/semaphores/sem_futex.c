/* Spin, then sleep. The sleep checks the count once more as it begins, so an `up` that comes just
 * before it is not lost. */
#include "algorithms/semaphores/semaphore.h"

enum { SPINS = 4 };

struct futex {
  rr_semaphore semaphore;
  shared_int count;
};

static bool try_down(shared_int *count) {
  for (int seen = RR_READ(*count); seen > 0;)
    if (RR_CAS(*count, &seen, seen - 1)) return true;
  return false;
}

void futex_down(shared_int *count) {
  for (int spin = 0; spin < SPINS; spin++)
    if (try_down(count)) return;
  do {
    RR_WAIT(*count, 0);
  } while (!try_down(count));
}

void futex_up(shared_int *count) {
  RR_FETCH_ADD(*count, 1);
  RR_WAKE(*count);
}

static void make(void *self, const struct maker *maker, int count) {
  struct futex *futex = self;
  count_make(&futex->count, maker, "count", count);
}

static void down(void *self, int me) {
  (void)me;
  struct futex *futex = self;
  futex_down(&futex->count);
}

static void up(void *self, int me) {
  (void)me;
  struct futex *futex = self;
  futex_up(&futex->count);
}

const rr_semaphore_type rr_sem_futex = {
    .size = sizeof(struct futex), .make = make, .down = down, .up = up};
