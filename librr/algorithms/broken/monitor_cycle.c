/* A method of one object calls a method of another, and so holds both monitors.
 *
 * Thread 1 enters its own object, and so does thread 2. Each then calls the other's. */
#include "algorithms/broken/broken.h"

void monitor_enter_nested(rr_monitor *one, rr_monitor *other, int me) {
  rr_monitor_enter(one, me);
  rr_monitor_enter(other, me);
}
