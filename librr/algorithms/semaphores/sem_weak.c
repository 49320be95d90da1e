/* Wait and notify. It is weak because a newcomer may take the permit before the thread that was
 * woken for it is back inside. */
#include "algorithms/monitors/monitor.h"
#include "algorithms/semaphores/semaphore.h"

enum { POSITIVE, CONDITIONS };

struct weak {
  rr_semaphore semaphore;
  rr_monitor monitor;
  shared_int count;
};

static void make(void *self, const struct maker *maker, int count) {
  struct weak *weak = self;
  monitor_make(&weak->monitor, maker, &rr_mesa, CONDITIONS);
  count_make(&weak->count, maker, "count", count);
}

static void down(void *self, int me) {
  struct weak *weak = self;
  monitor_enter(&weak->monitor);
  while (RR_READ(weak->count) == 0) monitor_wait(&weak->monitor, me, POSITIVE);
  RR_FETCH_ADD(weak->count, -1);
  monitor_leave(&weak->monitor);
}

static void up(void *self, int me) {
  struct weak *weak = self;
  monitor_enter(&weak->monitor);
  RR_FETCH_ADD(weak->count, 1);
  monitor_signal(&weak->monitor, me, POSITIVE);
  monitor_leave(&weak->monitor);
}

const rr_semaphore_type rr_sem_weak = {
    .size = sizeof(struct weak), .make = make, .down = down, .up = up};
