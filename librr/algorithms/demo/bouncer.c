/* Every thread visits one splitter. */
#include <stdio.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static rr_bouncer bouncer;
static shared_int went[RR_DOWN + 1];

static void prepare(const struct demo *demo) {
  (void)demo;
  RR_NAME(bouncer.last, "last");
  RR_NAME(bouncer.go_right, "go_right");
  RR_NAME(went[RR_STOP], "stopped");
  RR_NAME(went[RR_RIGHT], "went_right");
  RR_NAME(went[RR_DOWN], "went_down");
}

static void visit(const struct demo *demo, int me) {
  (void)demo;
  tally_ask(me);
  const rr_direction direction = rr_bouncer_visit(&bouncer, me);
  tally_enter(me);
  RR_FETCH_ADD(went[direction], 1);
}

static void check(const struct demo *demo) {
  const int stopped = RR_READ(went[RR_STOP]);
  if (stopped > 1) demo_fail("%d threads stopped", stopped);
  if (RR_READ(went[RR_RIGHT]) == demo->threads) demo_fail("every thread went right");
  if (RR_READ(went[RR_DOWN]) == demo->threads) demo_fail("every thread went down");
}

static void reset(const struct demo *demo) {
  (void)demo;
  rr_bouncer_reset(&bouncer);
  for (int direction = RR_STOP; direction <= RR_DOWN; direction++) RR_WRITE(went[direction], 0);
}

static void print_result(const struct demo *demo) {
  (void)demo;
  const int stopped = RR_READ(went[RR_STOP]), right = RR_READ(went[RR_RIGHT]);
  printf("%d stopped, %d went right and %d went down\n", stopped, right, RR_READ(went[RR_DOWN]));
}

const struct workload bouncer_workload = {.in_lockstep = true,
                                          .prepare = prepare,
                                          .round = visit,
                                          .check = check,
                                          .reset = reset,
                                          .print_result = print_result};
