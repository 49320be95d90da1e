/* Peterson's lock, with a release that waits until the other's flag is down.
 *
 * Thread 1 lowers its flag and waits. Thread 2 enters, leaves and raises its flag again between any
 * two of thread 1's looks, so thread 1 never gets out of the release. */
#include "algorithms/broken/broken.h"
#include "algorithms/locks/peterson.h"

static void release(void *self, int me) {
  struct peterson *peterson = self;
  duel_leave(&peterson->duel, me);
  RR_AWAIT(!RR_READ(peterson->duel.flag[1 - me]));
}

const rr_lock_type peterson_waiting_unlock = {.size = sizeof(struct peterson),
                                              .for_two = true,
                                              .has_doorway = true,
                                              .make = peterson_make,
                                              .acquire = peterson_acquire,
                                              .release = release};
