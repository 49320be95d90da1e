#include "algorithms/monitors/monitor.h"

#include <stdio.h>
#include <stdlib.h>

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
  monitor->depth = maker_take(maker, (size_t)maker->threads, sizeof *monitor->depth);
}

rr_monitor *rr_monitor_new(const rr_monitor_type *type, int threads, int conditions,
                           const char *name) {
  static RR_SHARED(uint64_t) monitors_made;
  struct maker maker;
  rr_monitor *monitor =
      maker_begin(&maker, sizeof *monitor, threads, name, type && conditions >= 0);
  if (!monitor) return NULL;
  monitor_make(monitor, &maker, type, conditions);
  monitor->rank = RR_FETCH_ADD(monitors_made, 1U);
  return maker_finish(&maker);
}

void rr_monitor_free(rr_monitor *monitor) {
  maker_free(monitor);
}

static void check_inside(const rr_monitor *monitor, int me) {
  check_index("thread", me, monitor->threads);
  if (monitor->depth[me] > 0) return;
  fprintf(stderr, "librr: thread %d uses a monitor that it has not entered\n", me);
  abort();
}

static queue *waiters_of(rr_monitor *monitor, int condition) {
  check_index("condition", condition, monitor->conditions);
  return &monitor->waiters[condition];
}

void rr_monitor_enter(rr_monitor *monitor, int me) {
  check_index("thread", me, monitor->threads);
  if (monitor->depth[me]++ == 0) gate_pass(&monitor->free);
}

void rr_monitor_leave(rr_monitor *monitor, int me) {
  check_inside(monitor, me);
  if (--monitor->depth[me] == 0) monitor->type->vacate(monitor);
}

void rr_monitor_wait(rr_monitor *monitor, int me, int condition) {
  check_inside(monitor, me);
  queue_add(waiters_of(monitor, condition), monitor->behind, me);
  monitor->type->wait(monitor, me);
}

void rr_monitor_signal(rr_monitor *monitor, int me, int condition) {
  check_inside(monitor, me);
  const int waiter = queue_take(waiters_of(monitor, condition), monitor->behind);
  if (waiter != NOBODY) monitor->type->wake(monitor, me, waiter);
}

/* It takes the whole queue first: under Hoare's rule a waiter may run, and wait again, before the
 * next is woken. */
void rr_monitor_broadcast(rr_monitor *monitor, int me, int condition) {
  check_inside(monitor, me);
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
