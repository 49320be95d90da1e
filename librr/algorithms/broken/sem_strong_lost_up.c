/* The strong semaphore, with an `up` that either counts or wakes.
 *
 * A thread waits in `down`. The `up` wakes it but leaves the count at 0, so it waits again. */
#include "algorithms/broken/broken.h"
#include "algorithms/semaphores/sem_strong.h"

static void up(void *self, int me) {
  struct strong *strong = self;
  rr_monitor_enter(&strong->monitor, me);
  if (queue_first(&strong->blocked) == NOBODY) {
    RR_FETCH_ADD(strong->count, 1);
  } else {
    rr_monitor_broadcast(&strong->monitor, me, STRONG_CHANGED);
  }
  rr_monitor_leave(&strong->monitor, me);
}

const rr_semaphore_type sem_strong_lost_up = STRONG_SEMAPHORE(strong_down, up);
