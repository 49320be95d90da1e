/* The signal-and-continue monitor, with a wait that frees it but wakes nobody.
 *
 * Thread 2 is inside when thread 1 comes, so thread 1 sleeps at the entrance. Thread 2 then waits
 * for a signal, which only thread 1 could give. */
#include "algorithms/broken/broken.h"
#include "algorithms/monitors/monitor.h"

static void wait(rr_monitor *monitor, int me) {
  RR_WRITE(monitor->free, true);
  gate_pass(&monitor->resume[me]);
  gate_pass(&monitor->free);
}

const rr_monitor_type monitor_silent_wait = {mesa_vacate, wait, mesa_wake};
