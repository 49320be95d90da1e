/* Each round moves one unit from the low half of a word to its high half, in one update. */
#include <inttypes.h>
#include <stdio.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static rr_shared_word halves;

static uint64_t move_one(uint64_t value, void *context) {
  (void)context;
  const uint32_t high = (uint32_t)(value >> 32) + 1, low = (uint32_t)value - 1;
  return (uint64_t)high << 32 | low;
}

static void prepare(const struct demo *demo) {
  (void)demo;
  RR_NAME(halves, "halves");
}

static void update(const struct demo *demo, int me) {
  (void)demo;
  tally_ask(me);
  const uint64_t old = rr_cas_update(&halves, move_one, NULL);
  tally_enter(me);
  if ((uint32_t)(old + (old >> 32)) != 0)
    demo_fail("the halves of %#" PRIx64 " do not add up", old);
}

static void check(const struct demo *demo) {
  const uint32_t moved = (uint32_t)(RR_READ(halves) >> 32);
  const uint32_t expected = (uint32_t)(demo->rounds * (uint64_t)demo->threads);
  if (moved != expected)
    demo_fail("%" PRIu32 " of %" PRIu32 " updates took effect", moved, expected);
}

static void print_result(const struct demo *demo) {
  (void)demo;
  printf("all %ld updates took effect\n", tally_entries());
}

const struct workload update_workload = {
    .prepare = prepare, .round = update, .check = check, .print_result = print_result};
