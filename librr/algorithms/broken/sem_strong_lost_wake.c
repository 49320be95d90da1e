/* The strong semaphore, with a `down` that wakes nobody when it leaves permits behind.
 *
 * Two threads wait, and there are two `up`s. The second waiter looks first, is not the head, and
 * sleeps again. The first takes one permit, and nobody tells the second about the other. */
#include "algorithms/broken/broken.h"
#include "algorithms/semaphores/sem_strong.h"

static void down(void *self, int me) {
  struct strong *strong = self;
  monitor_enter(&strong->monitor);
  strong_take_in_turn(strong, me);
  monitor_leave(&strong->monitor);
}

const rr_semaphore_type sem_strong_lost_wake = STRONG_SEMAPHORE(down, strong_up);
