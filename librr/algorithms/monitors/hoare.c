/* Signal-and-urgent-wait. A signal hands the monitor straight to the waiter, which therefore finds
 * its condition true. The signaller gets it back before anyone who is waiting to enter. */
#include "algorithms/monitors/monitor.h"

static void vacate(rr_monitor *monitor) {
  const int signaller = queue_take(&monitor->urgent, monitor->behind);
  gate_open(signaller == NOBODY ? &monitor->free : &monitor->resume[signaller]);
}

static void wait(rr_monitor *monitor, int me) {
  vacate(monitor);
  gate_pass(&monitor->resume[me]);
}

static void wake(rr_monitor *monitor, int me, int waiter) {
  queue_add(&monitor->urgent, monitor->behind, me);
  gate_open(&monitor->resume[waiter]);
  gate_pass(&monitor->resume[me]);
}

const rr_monitor_type rr_hoare = {vacate, wait, wake};
