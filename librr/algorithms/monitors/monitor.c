#include "algorithms/monitors/monitor.h"

void monitor_make(rr_monitor *monitor, const struct maker *maker, const rr_monitor_type *type,
                  int conditions) {
  monitor->type = type;
  monitor->threads = maker->threads;
  monitor->conditions = conditions;
  gate_make(&monitor->free, maker, "free", true);
  ARRAY(maker, monitor, resume, maker->threads);
  ARRAY(maker, monitor, behind, maker->threads);
  ARRAY(maker, monitor, waiters, conditions);
  NAME(maker, monitor, urgent);
}

static queue *waiters_of(rr_monitor *monitor, int condition) {
  check_index("condition", condition, monitor->conditions);
  return &monitor->waiters[condition];
}

void monitor_enter(rr_monitor *monitor) {
  gate_pass(&monitor->free);
}

void monitor_leave(rr_monitor *monitor) {
  monitor->type->vacate(monitor);
}

void monitor_wait(rr_monitor *monitor, int me, int condition) {
  queue_add(waiters_of(monitor, condition), monitor->behind, me);
  monitor->type->wait(monitor, me);
}

void monitor_signal(rr_monitor *monitor, int me, int condition) {
  const int waiter = queue_take(waiters_of(monitor, condition), monitor->behind);
  if (waiter != NOBODY) monitor->type->wake(monitor, me, waiter);
}

/* It takes the whole queue first: under Hoare's rule a waiter may run, and wait again, before the
 * next is woken. */
void monitor_broadcast(rr_monitor *monitor, int me, int condition) {
  const struct queue_ends ends =
      RR_EXCHANGE(*waiters_of(monitor, condition), (struct queue_ends){0});
  for (int waiter = ends.first - 1; waiter != NOBODY;) {
    const int next = waiter == ends.last - 1 ? NOBODY : RR_EXCHANGE(monitor->behind[waiter], 0) - 1;
    monitor->type->wake(monitor, me, waiter);
    waiter = next;
  }
}

bool rr_monitor_has_waiters(rr_monitor *monitor, int condition) {
  return queue_first(waiters_of(monitor, condition)) != NOBODY;
}
