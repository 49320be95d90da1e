/* A binary semaphore as a Hoare monitor. An `if` is enough: nobody gets in between the signal and
 * the waiter. */
#include "algorithms/monitors/monitor.h"
#include "algorithms/semaphores/semaphore.h"

enum { IDLE, CONDITIONS };

struct binary {
  rr_semaphore semaphore;
  rr_monitor monitor;
  shared_bool locked;
};

static void make(void *self, const struct maker *maker, int count) {
  struct binary *binary = self;
  monitor_make(&binary->monitor, maker, &rr_hoare, CONDITIONS);
  binary->locked = (shared_bool)RR_VALUE(count == 0);
  NAME(maker, binary, locked);
}

static void down(void *self, int me) {
  struct binary *binary = self;
  monitor_enter(&binary->monitor);
  if (RR_READ(binary->locked)) monitor_wait(&binary->monitor, me, IDLE);
  RR_WRITE(binary->locked, true);
  monitor_leave(&binary->monitor);
}

static void up(void *self, int me) {
  struct binary *binary = self;
  monitor_enter(&binary->monitor);
  RR_WRITE(binary->locked, false);
  monitor_signal(&binary->monitor, me, IDLE);
  monitor_leave(&binary->monitor);
}

const rr_semaphore_type rr_monitor_semaphore = {
    .size = sizeof(struct binary), .is_binary = true, .make = make, .down = down, .up = up};
