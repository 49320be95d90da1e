/* The throughput of each correct lock: native, recorded and replayed. */
#include <stdio.h>

#include "bench/bench.h"

struct load {
  const char *lock;
  int entries[2]; /* at 2 and at 8 threads, for runs of about equal length; 0 to leave it out */
};

static void race_lock(const char *lock, int threads, int entries) {
  const char *program = bench_program("algorithms/throughput");
  char count[16], total[16];
  snprintf(count, sizeof count, "%d", threads);
  snprintf(total, sizeof total, "%d", entries);
  struct contender runs[] = {{.argv = WORDS(program, lock, count, total), .cores = 2},
                             {.argv = RECORD("t.zst", program, lock, count, total), .cores = 2},
                             {.argv = REPLAY("t.zst"), .cores = 2}};
  RACE(runs);
  const char *const modes[] = {"native", "recorded", "replayed"};
  for (int mode = 0; mode < 3; mode++)
    figure(entries / runs[mode].seconds / 1000, "%s, %d threads: %s, thousand entries a second",
           lock, threads, modes[mode]);
  if (threads == 8)
    figure_at_most(3, runs[2].seconds / runs[1].seconds, "%s, 8 threads: replay / record", lock);
}

BENCH(locks, "The classic locks on 2 cores") {
  static const struct load loads[] = {{"peterson", {50000, 0}},
                                      {"filter", {50000, 4000}},
                                      {"tournament", {50000, 8000}},
                                      {"l-exclusion", {50000, 4000}},
                                      {"bakery", {50000, 4000}},
                                      {"bakery-labels", {50000, 4000}},
                                      {"ticket", {50000, 4000}},
                                      {"one-bit", {50000, 40000}},
                                      {"exchange-bounded", {50000, 4000}},
                                      {"tas", {100000, 100000}},
                                      {"ttas", {100000, 100000}},
                                      {"exchange", {100000, 100000}},
                                      {"cas-lock", {100000, 100000}},
                                      {"llsc-lock", {100000, 100000}},
                                      {"sleep-lock", {100000, 100000}}};
  for (const struct load *load = loads; load < loads + sizeof loads / sizeof *loads; load++) {
    race_lock(load->lock, 2, load->entries[0]);
    if (load->entries[1]) race_lock(load->lock, 8, load->entries[1]);
  }
}
