/* The threads take turns in a ring. Each enters the monitor twice over, waits on a condition of its
 * own until the turn is its, and signals the next. */
#include <stdio.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static rr_monitor *monitor;
static shared_int turn;

static void prepare(const struct demo *demo) {
  monitor = demo_need(rr_monitor_new(demo->entry->algorithm, demo->threads, demo->threads, NULL));
  RR_NAME(turn, "turn");
}

/* The waiter moves the turn on as soon as it runs, which shows who ran first after the signal. */
static void pass_turn(const struct demo *demo, int me, int next) {
  const bool waits = rr_monitor_has_waiters(monitor, next);
  RR_WRITE(turn, next);
  rr_monitor_signal(monitor, me, next);
  const bool waiter_ran = RR_READ(turn) != next;
  if (waiter_ran != (waits && demo->entry->algorithm == &rr_hoare))
    demo_fail("thread %d ran %s the thread that signalled it", next + 1,
              waiter_ran ? "before" : "after");
}

static void take_turn(const struct demo *demo, int me) {
  tally_ask(me);
  rr_monitor_enter(monitor, me);
  rr_monitor_enter(monitor, me);
  while (RR_READ(turn) != me) rr_monitor_wait(monitor, me, me);
  rr_monitor_leave(monitor, me);
  tally_enter(me);
  pass_turn(demo, me, (me + 1) % demo->threads);
  rr_enter_critical("section", 1);
  rr_leave_critical("section");
  rr_monitor_leave(monitor, me);
}

static void print_result(const struct demo *demo) {
  (void)demo;
  printf("%ld turns, with never more than 1 inside\n", tally_entries());
}

const struct workload monitor_workload = {
    .prepare = prepare, .round = take_turn, .print_result = print_result};
