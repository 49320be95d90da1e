/* Thread n allocates n bytes, from an arena that has just room for them all. */
#include <stdio.h>
#include <stdlib.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static rr_bump arena;
static shared_long *offsets;

static void prepare(const struct demo *demo) {
  arena.size = (size_t)(demo->threads * (demo->threads + 1) / 2);
  arena.start = demo_need(malloc(arena.size));
  RR_NAME(arena.used, "used");
  offsets = demo_variables(demo->threads, sizeof *offsets, "offset");
}

static void allocate_block(const struct demo *demo, int me) {
  (void)demo;
  tally_ask(me);
  const char *block = rr_bump_alloc(&arena, (size_t)me + 1);
  tally_enter(me);
  if (!block) demo_fail("thread %d got no memory, though there was room", me + 1);
  RR_WRITE(offsets[me], block - arena.start);
}

static void check(const struct demo *demo) {
  for (int thread = 0; thread < demo->threads; thread++) {
    const long start = RR_READ(offsets[thread]);
    for (int other = 0; other < thread; other++) {
      const long other_start = RR_READ(offsets[other]);
      if (start <= other_start + other && other_start <= start + thread)
        demo_fail("the blocks of threads %d and %d overlap", other + 1, thread + 1);
    }
  }
  if (rr_bump_alloc(&arena, 1)) demo_fail("a full arena gave another byte");
}

static void reset(const struct demo *demo) {
  (void)demo;
  RR_WRITE(arena.used, 0);
}

static void print_result(const struct demo *demo) {
  fputs("the blocks are disjoint, at", stdout);
  for (int thread = 0; thread < demo->threads; thread++) printf(" %ld", RR_READ(offsets[thread]));
  putchar('\n');
}

const struct workload bump_workload = {.in_lockstep = true,
                                       .prepare = prepare,
                                       .round = allocate_block,
                                       .check = check,
                                       .reset = reset,
                                       .print_result = print_result};
