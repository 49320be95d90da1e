/* The threads stand in a ring, and each relays from its own port to the next one's. */
#include <stdio.h>

#include "algorithms/broken/broken.h"
#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static rr_buffer *ports[DEMO_MAX_THREADS];

static void prepare(const struct demo *demo) {
  for (int thread = 0; thread < demo->threads; thread++) {
    char name[32];
    snprintf(name, sizeof name, "port[%d]", thread);
    ports[thread] = demo_need(rr_buffer_new(&rr_bounded_buffer, demo->threads, 1, name));
  }
}

static void relay(const struct demo *demo, int me) {
  tally_ask(me);
  const long message = ports_relay(ports[me], ports[(me + 1) % demo->threads], me);
  tally_enter(me);
  demo_fail("thread %d received %ld, which nobody sent", me + 1, message);
}

static void print_result(const struct demo *demo) {
  (void)demo;
  printf("%ld messages\n", tally_entries());
}

const struct workload ports_workload = {
    .prepare = prepare, .round = relay, .print_result = print_result};
