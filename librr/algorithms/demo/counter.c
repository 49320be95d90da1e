/* Each round adds one to a counter, under a lock if the entry has one. */
#include <stdio.h>

#include "algorithms/broken/broken.h"
#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static shared_long counter;
static rr_lock *lock;

static void prepare(const struct demo *demo) {
  RR_NAME(counter, "counter");
  if (demo->entry->algorithm)
    lock = demo_need(rr_lock_new(demo->entry->algorithm, demo->threads, "lock"));
}

static void add_one(const struct demo *demo, int me) {
  (void)demo;
  tally_ask(me);
  if (lock) rr_lock_acquire(lock, me);
  counter_increment(&counter);
  tally_enter(me);
  if (lock) rr_lock_release(lock, me);
}

static void check(const struct demo *demo) {
  const long count = RR_READ(counter), expected = (long)demo->rounds * demo->threads;
  if (count != expected) demo_fail("the counter is %ld after %ld increments", count, expected);
}

static void print_result(const struct demo *demo) {
  (void)demo;
  printf("the counter is %ld\n", RR_READ(counter));
}

const struct workload counter_workload = {
    .prepare = prepare, .round = add_one, .check = check, .print_result = print_result};
