/* Every third thread writes, starting with the first, and the others read. */
#include <stdio.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

enum { READER = 1, WRITER = DEMO_MAX_THREADS + 1 }; /* what each adds to `inside` */

static rr_rwlock *lock;
static shared_int inside;

static void prepare(const struct demo *demo) {
  lock = demo_need(rr_rwlock_new(demo->entry->algorithm, demo->threads, NULL));
  RR_NAME(inside, "inside");
}

static void visit(int me, int weight) {
  tally_enter(me);
  const int others = RR_FETCH_ADD(inside, weight);
  if (others >= WRITER) demo_fail("thread %d got in beside a writer", me + 1);
  if (others && weight == WRITER) demo_fail("thread %d writes beside a reader", me + 1);
  RR_FETCH_ADD(inside, -weight);
}

static void read_or_write(const struct demo *demo, int me) {
  (void)demo;
  tally_ask(me);
  if (me % 3 == 0) {
    rr_rwlock_start_write(lock, me);
    visit(me, WRITER);
    rr_rwlock_finish_write(lock, me);
  } else {
    rr_rwlock_start_read(lock, me);
    visit(me, READER);
    rr_rwlock_finish_read(lock, me);
  }
}

static void print_result(const struct demo *demo) {
  (void)demo;
  printf("%ld entries, and every writer was alone\n", tally_entries());
}

const struct workload rwlock_workload = {
    .prepare = prepare, .round = read_or_write, .print_result = print_result};
