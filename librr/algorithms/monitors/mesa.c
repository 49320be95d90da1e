/* Signal-and-continue. A thread that is signalled competes for the monitor like any other, so
 * what it waited for may be gone again by the time that it is in. */
#include "algorithms/monitors/monitor.h"

void mesa_vacate(rr_monitor *monitor) {
  gate_open(&monitor->free);
}

static void wait(rr_monitor *monitor, int me) {
  mesa_vacate(monitor);
  gate_pass(&monitor->resume[me]);
  gate_pass(&monitor->free);
}

void mesa_wake(rr_monitor *monitor, int me, int waiter) {
  (void)me;
  gate_open(&monitor->resume[waiter]);
}

const rr_monitor_type rr_mesa = {mesa_vacate, wait, mesa_wake};
