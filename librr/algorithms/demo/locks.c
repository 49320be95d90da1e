/* Each round enters a critical section. The marks abort the run if too many are inside. */
#include <stdio.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"
#include "algorithms/locks/lock.h"

static rr_lock *lock;

static void prepare(const struct demo *demo) {
  lock = demo_need(lock_new(demo->entry->algorithm, demo->threads, demo->capacity, NULL));
  rr_lock_observe(lock, tally_stage, NULL);
}

static void enter_once(const struct demo *demo, int me) {
  rr_lock_acquire(lock, me);
  rr_enter_critical("section", demo->capacity);
  rr_leave_critical("section");
  rr_lock_release(lock, me);
}

static uint64_t first_leaves_early(const struct demo *demo, int me) {
  return me == 0 ? 1 : demo->rounds;
}

static void print_result(const struct demo *demo) {
  printf("%ld entries, with never more than %d inside\n", tally_entries(), demo->capacity);
}

const struct workload lock_workload = {
    .prepare = prepare, .round = enter_once, .print_result = print_result};

const struct workload early_exit_workload = {.prepare = prepare,
                                             .begin = first_leaves_early,
                                             .round = enter_once,
                                             .print_result = print_result};
