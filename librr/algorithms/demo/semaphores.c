/* The semaphore starts at 0, and thread 1 gives it `capacity` permits and ends. In each round each
 * other thread takes one, and gives it back if a later round will need it. So the last `up` has no
 * other after it to make good a lost one. */
#include <stdio.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static rr_semaphore *semaphore;
static shared_int permits; /* raised before an up and lowered after a down, so never negative */
static shared_long owed;   /* the ups that the takers have still to make */

static void prepare(const struct demo *demo) {
  semaphore = demo_need(rr_semaphore_new(demo->entry->algorithm, demo->threads, 0, NULL));
  rr_semaphore_observe(semaphore, tally_stage, NULL);
  owed = (shared_long)RR_VALUE((long)demo->rounds * (demo->threads - 1) - demo->capacity);
  RR_NAME(permits, "permits");
  RR_NAME(owed, "owed");
}

static void give(int me) {
  RR_FETCH_ADD(permits, 1);
  rr_semaphore_up(semaphore, me);
}

static uint64_t first_gives(const struct demo *demo, int me) {
  if (me > 0) return demo->rounds;
  for (int permit = 0; permit < demo->capacity; permit++) give(me);
  return DEMO_NO_ROUNDS;
}

static void take(const struct demo *demo, int me) {
  rr_semaphore_down(semaphore, me);
  if (RR_FETCH_ADD(permits, -1) < 1) demo_fail("thread %d got a permit that nobody gave", me + 1);
  if (!demo->rounds || RR_FETCH_ADD(owed, -1) > 0) give(me);
}

static void print_result(const struct demo *demo) {
  (void)demo;
  printf("%ld downs, each after an up of its own\n", tally_entries());
}

const struct workload semaphore_workload = {.fewest_threads = 2,
                                            .prepare = prepare,
                                            .begin = first_gives,
                                            .round = take,
                                            .print_result = print_result};
