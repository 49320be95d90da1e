/* The cost of the hooks, the size of a trace, and how both grow. */
#include <stdlib.h>

#include "bench/bench.h"

BENCH(hooks, "Uncontended accesses through the macros") {
  const char *program = bench_program("bench/accesses"), *count = "30000000";
  struct contender runs[] = {
      {.argv = WORDS(program, "lock", "1", count)},
      {.argv = RECORD("t.zst", program, "read", "1", count)},
      {.argv = RECORD("t.zst", program, "write", "1", count)},
      {.argv = RECORD("t.zst", program, "update", "1", count)},
      {.argv = REPLAY("t.zst")},
      {.argv = RECORD("t.zst", program, "update", "2", count)},
      {.argv = WORDS(program, "lock", "2", count)},
  };
  RACE(runs);
  const double pair = runs[0].seconds;
  figure(pair * 1e9 / strtod(count, NULL), "native pthread lock and unlock, ns");
  figure_at_most(1, runs[1].seconds / pair, "recorded read / lock and unlock");
  figure_at_most(1, runs[2].seconds / pair, "recorded write / lock and unlock");
  figure_at_most(1, runs[3].seconds / pair, "recorded mix of both / lock and unlock");
  figure(runs[4].seconds / runs[3].seconds, "that mix: replay / record");
  figure_at_most(1.15, runs[5].cpu_seconds / 2 / runs[3].cpu_seconds,
                 "CPU time an access, two threads on separate variables / one");
  figure(runs[6].cpu_seconds / 2 / runs[0].cpu_seconds, "the same for native, separate mutexes");
}

BENCH(size, "The size of a trace") {
  bench_output(RECORD("t.zst", bench_program("lock_mix"), "2", "5000000", "0"));
  figure_at_most(1, bench_file_size("t.zst") / bench_trace_events("t.zst"),
                 "lock_mix 2 5000000 0: bytes an event");
  bench_output(RECORD("t.zst", bench_program("lock_mix"), "8", "500000"));
  figure_at_most(1, bench_file_size("t.zst") / bench_trace_events("t.zst"),
                 "lock_mix 8 500000: bytes an event");
  const char *program = bench_program("bench/accesses");
  bench_output(RECORD("few.zst", "--no-env", program, "read", "1", "0000001"));
  bench_output(RECORD("many.zst", "--no-env", program, "read", "1", "1000000"));
  figure_at_most(16, bench_file_size("many.zst") - bench_file_size("few.zst"),
                 "bytes for a million reads of one version");
}

static void compare_sizes(const char *what, const char *const *small, const char *const *large) {
  struct contender runs[] = {
      {.argv = small}, {.argv = REPLAY("t.zst")}, {.argv = large}, {.argv = REPLAY("t.zst")}};
  RACE(runs);
  figure(runs[2].seconds / runs[0].seconds, "ten times the %s: time to record", what);
  figure(runs[3].seconds / runs[1].seconds, "ten times the %s: time to replay", what);
  figure(runs[2].peak_bytes / runs[0].peak_bytes, "ten times the %s: memory to record", what);
  figure(runs[3].peak_bytes / runs[1].peak_bytes, "ten times the %s: memory to replay", what);
}

BENCH(scale, "Growth with the length of the run, as a ratio to the shorter run") {
  const char *locks = bench_program("lock_mix"), *program = bench_program("bench/accesses");
  compare_sizes("events", RECORD("t.zst", locks, "2", "2000000", "0"),
                RECORD("t.zst", locks, "2", "20000000", "0"));
  compare_sizes("objects", RECORD("t.zst", program, "fresh", "2", "500000"),
                RECORD("t.zst", program, "fresh", "2", "5000000"));
  compare_sizes("threads in turn", RECORD("t.zst", program, "spawn", "1", "2000"),
                RECORD("t.zst", program, "spawn", "1", "20000"));
  compare_sizes("live threads", RECORD("t.zst", program, "update", "50", "200000"),
                RECORD("t.zst", program, "update", "500", "200000"));
}
