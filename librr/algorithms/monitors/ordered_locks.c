/* A lock order. A cycle of waits needs a thread that holds a later monitor and wants an earlier
 * one, and no thread does. The order is by age: addresses may differ from run to run. */
#include "algorithms/monitors/monitor.h"

void rr_monitor_enter_both(rr_monitor *one, rr_monitor *other, int me) {
  const bool in_order = one->rank <= other->rank;
  rr_monitor_enter(in_order ? one : other, me);
  rr_monitor_enter(in_order ? other : one, me);
}
