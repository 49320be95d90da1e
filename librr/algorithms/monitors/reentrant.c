/* The public monitor knows its owner, who may therefore enter again. */
#include <stdio.h>
#include <stdlib.h>

#include "algorithms/monitors/monitor.h"

rr_monitor *rr_monitor_new(const rr_monitor_type *type, int threads, int conditions,
                           const char *name) {
  static RR_SHARED(uint64_t) monitors_made;
  struct maker maker;
  rr_monitor *monitor =
      maker_begin(&maker, sizeof *monitor, threads, name, type && conditions >= 0);
  if (!monitor) return NULL;
  monitor_make(monitor, &maker, type, conditions);
  NAME(&maker, monitor, owner);
  NAME(&maker, monitor, depth);
  monitor->rank = RR_FETCH_ADD(monitors_made, 1U);
  return maker_finish(&maker);
}

void rr_monitor_free(rr_monitor *monitor) {
  maker_free(monitor);
}

static bool is_inside(rr_monitor *monitor, int me) {
  check_index("thread", me, monitor->threads);
  return RR_READ(monitor->owner) == me + 1;
}

static void check_inside(rr_monitor *monitor, int me) {
  if (is_inside(monitor, me)) return;
  fprintf(stderr, "librr: thread %d uses a monitor that it has not entered\n", me);
  abort();
}

void rr_monitor_enter(rr_monitor *monitor, int me) {
  if (is_inside(monitor, me)) {
    RR_FETCH_ADD(monitor->depth, 1);
  } else {
    monitor_enter(monitor);
    RR_WRITE(monitor->owner, me + 1);
  }
}

void rr_monitor_leave(rr_monitor *monitor, int me) {
  check_inside(monitor, me);
  const int depth = RR_READ(monitor->depth);
  if (depth > 0) {
    RR_WRITE(monitor->depth, depth - 1);
  } else {
    RR_WRITE(monitor->owner, 0);
    monitor_leave(monitor);
  }
}

/* Each of these calls may let another thread in meanwhile. */
static void lend(rr_monitor *monitor, int me, int condition,
                 void (*call)(rr_monitor *monitor, int me, int condition)) {
  check_inside(monitor, me);
  const int depth = RR_EXCHANGE(monitor->depth, 0);
  RR_WRITE(monitor->owner, 0);
  call(monitor, me, condition);
  RR_WRITE(monitor->owner, me + 1);
  RR_WRITE(monitor->depth, depth);
}

void rr_monitor_wait(rr_monitor *monitor, int me, int condition) {
  lend(monitor, me, condition, monitor_wait);
}

void rr_monitor_signal(rr_monitor *monitor, int me, int condition) {
  lend(monitor, me, condition, monitor_signal);
}

void rr_monitor_broadcast(rr_monitor *monitor, int me, int condition) {
  lend(monitor, me, condition, monitor_broadcast);
}
