/* A semaphore that unlocks and then sleeps.
 *
 * A thread queues itself and unlocks. The `up` finds it in the queue and wakes it before it has
 * gone to sleep. Then it goes to sleep. */
#include "algorithms/broken/broken.h"
#include "algorithms/common/queue.h"
#include "algorithms/semaphores/semaphore.h"

struct sleep_race {
  rr_semaphore semaphore;
  shared_bool lock;
  shared_int count;
  queue sleepers;
  shared_int *behind;
  shared_bool *bed; /* by thread, and always false: a wait on it is an unconditional sleep */
};

static void make(void *self, const struct maker *maker, int count) {
  struct sleep_race *race = self;
  NAME(maker, race, lock);
  count_make(&race->count, maker, "count", count);
  NAME(maker, race, sleepers);
  ARRAY(maker, race, behind, maker->threads);
  ARRAY(maker, race, bed, maker->threads);
}

static void down(void *self, int me) {
  struct sleep_race *race = self;
  RR_AWAIT(!RR_TEST_AND_SET(race->lock));
  if (RR_FETCH_ADD(race->count, -1) <= 0) {
    queue_add(&race->sleepers, race->behind, me);
    RR_WRITE(race->lock, false);
    RR_WAIT(race->bed[me], false);
  }
  RR_WRITE(race->lock, false); /* a second fault: after a sleep, this may be another's lock */
}

static void up(void *self, int me) {
  (void)me;
  struct sleep_race *race = self;
  RR_AWAIT(!RR_TEST_AND_SET(race->lock));
  if (RR_FETCH_ADD(race->count, 1) < 0) {
    const int sleeper = queue_take(&race->sleepers, race->behind);
    if (sleeper != NOBODY) RR_WAKE(race->bed[sleeper]);
  }
  RR_WRITE(race->lock, false);
}

const rr_semaphore_type sem_sleep_race = {
    .size = sizeof(struct sleep_race), .make = make, .down = down, .up = up};
