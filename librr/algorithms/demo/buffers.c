/* The first half of the threads produce and the rest consume, one item a round. If that leaves a
 * consumer over, thread 1 produces for it too. Items come in a few kinds, and those of each kind
 * that are on their way are counted. */
#include <stdio.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

enum { KINDS = 3, ENDLESS_BACKLOG = 2 };

static rr_buffer *buffer;
static shared_int *in_flight; /* by producer and kind */
static shared_int *next_kind; /* by producer */

static int producers(const struct demo *demo) {
  return demo->threads / 2;
}

static void prepare(const struct demo *demo) {
  buffer = demo_need(rr_buffer_new(demo->entry->algorithm, demo->threads, demo->capacity, NULL));
  in_flight = demo_variables(producers(demo) * KINDS, sizeof *in_flight, "in_flight");
  next_kind = demo_variables(producers(demo), sizeof *next_kind, "next_kind");
}

static void produce(const struct demo *demo, int me) {
  const int kind = RR_READ(next_kind[me]), index = me * KINDS + kind;
  RR_WRITE(next_kind[me], (kind + 1) % KINDS);
  /* Nothing else stops an endless producer from filling the memory. */
  if (!demo->rounds && !demo->entry->capacity)
    RR_AWAIT(RR_READ(in_flight[index]) < ENDLESS_BACKLOG);
  RR_FETCH_ADD(in_flight[index], 1);
  if (!rr_buffer_put(buffer, me, index + 1)) demo_need(NULL);
}

static void consume(int me) {
  const long item = rr_buffer_take(buffer, me);
  if (item < 1 || RR_FETCH_ADD(in_flight[item - 1], -1) < 1)
    demo_fail("thread %d took item %ld, which was not in the buffer", me + 1, item);
}

static void put_or_take(const struct demo *demo, int me) {
  tally_ask(me);
  if (me < producers(demo)) {
    produce(demo, me);
    if (me == 0 && demo->threads % 2) produce(demo, me);
  } else {
    consume(me);
  }
  tally_enter(me);
}

static void check(const struct demo *demo) {
  for (int index = 0; index < producers(demo) * KINDS; index++)
    if (RR_READ(in_flight[index])) demo_fail("item %d was put but never taken", index + 1);
}

static void print_result(const struct demo *demo) {
  printf("%ld items, each taken once\n", (long)demo->rounds * (demo->threads - producers(demo)));
}

const struct workload buffer_workload = {.fewest_threads = 2,
                                         .prepare = prepare,
                                         .round = put_or_take,
                                         .check = check,
                                         .print_result = print_result};
