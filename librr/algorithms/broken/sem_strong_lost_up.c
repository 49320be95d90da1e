/* The strong semaphore, with an `up` that either counts or wakes.
 *
 * A thread waits in `down`. The `up` wakes it but leaves the count at 0, so it waits again. */
#include "algorithms/broken/broken.h"
#include "algorithms/semaphores/sem_strong.h"

static void up(void *self, int me) {
  struct strong *strong = self;
  monitor_enter(&strong->monitor);
  if (queue_first(&strong->blocked) == NOBODY) {
    RR_FETCH_ADD(strong->count, 1);
  } else {
    monitor_broadcast(&strong->monitor, me, STRONG_CHANGED);
  }
  monitor_leave(&strong->monitor);
}

const rr_semaphore_type sem_strong_lost_up = STRONG_SEMAPHORE(strong_down, up);
