/* Every thread takes an id. */
#include <stdio.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static rr_renaming *renaming;
static shared_int *ids;

static void prepare(const struct demo *demo) {
  renaming = demo_need(rr_renaming_new(demo->threads, NULL));
  ids = demo_variables(demo->threads, sizeof *ids, "id");
}

static void take_id(const struct demo *demo, int me) {
  (void)demo;
  tally_ask(me);
  RR_WRITE(ids[me], rr_renaming_take_id(renaming, me));
  tally_enter(me);
}

static void check(const struct demo *demo) {
  for (int thread = 0; thread < demo->threads; thread++) {
    const int id = RR_READ(ids[thread]);
    if (id < 0) demo_fail("thread %d fell off the grid", thread + 1);
    for (int other = 0; other < thread; other++)
      if (RR_READ(ids[other]) == id)
        demo_fail("threads %d and %d both have id %d", other + 1, thread + 1, id);
  }
}

static void reset(const struct demo *demo) {
  (void)demo;
  rr_renaming_reset(renaming);
}

static void print_result(const struct demo *demo) {
  fputs("the ids are", stdout);
  for (int thread = 0; thread < demo->threads; thread++) printf(" %d", RR_READ(ids[thread]));
  putchar('\n');
}

const struct workload renaming_workload = {.in_lockstep = true,
                                           .prepare = prepare,
                                           .round = take_id,
                                           .check = check,
                                           .reset = reset,
                                           .print_result = print_result};
