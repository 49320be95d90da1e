/* First come, first served: only the head of a queue may take a permit. */
#include "algorithms/semaphores/sem_strong.h"

void strong_make(void *self, const struct maker *maker, int count) {
  struct strong *strong = self;
  monitor_make(&strong->monitor, maker, &rr_mesa, STRONG_CONDITIONS);
  count_make(&strong->count, maker, "count", count);
  NAME(maker, strong, blocked);
  ARRAY(maker, strong, next_blocked, maker->threads);
}

int strong_take_in_turn(struct strong *strong, int me) {
  queue_add(&strong->blocked, strong->next_blocked, me);
  observe(&strong->semaphore.observer, me, RR_QUEUED);
  while (RR_READ(strong->count) == 0 || queue_first(&strong->blocked) != me)
    monitor_wait(&strong->monitor, me, STRONG_CHANGED);
  queue_take(&strong->blocked, strong->next_blocked);
  observe(&strong->semaphore.observer, me, RR_ADMITTED);
  return RR_FETCH_ADD(strong->count, -1) - 1;
}

void strong_down(void *self, int me) {
  struct strong *strong = self;
  monitor_enter(&strong->monitor);
  /* The new head may have looked already, while we were before it, and gone back to sleep. */
  if (strong_take_in_turn(strong, me) > 0) monitor_broadcast(&strong->monitor, me, STRONG_CHANGED);
  monitor_leave(&strong->monitor);
}

void strong_up(void *self, int me) {
  struct strong *strong = self;
  monitor_enter(&strong->monitor);
  RR_FETCH_ADD(strong->count, 1);
  monitor_broadcast(&strong->monitor, me, STRONG_CHANGED);
  monitor_leave(&strong->monitor);
}

const rr_semaphore_type rr_sem_strong = STRONG_SEMAPHORE(strong_down, strong_up);
