/* Our malloc beside glibc's, and the memory that the runtime adds. */
#include "bench/bench.h"

#define MIB (1024.0 * 1024.0)

BENCH(heap, "Programs that do little but allocate, at 2 threads") {
  static const struct {
    const char *pattern, *count, *what;
  } cases[] = {
      {"brief", "20000000", "short-lived blocks"},
      {"trees", "8000000", "trees built and freed"},
      {"mixed", "4000000", "random sizes and lives"},
      {"handed", "4000000", "blocks freed by the other thread"},
      {"large", "10000000", "large blocks"},
  };
  const char *program = bench_program("heap/churn");
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const char *pattern = cases[i].pattern, *count = cases[i].count;
    struct contender runs[] = {{.argv = WORDS(program, pattern, "2", count)},
                               {.argv = RECORD("t.zst", program, pattern, "2", count)},
                               {.argv = REPLAY("t.zst")}};
    RACE(runs);
    figure(runs[1].seconds / runs[0].seconds, "%s: record / native", cases[i].what);
    figure(runs[2].seconds / runs[0].seconds, "%s: replay / native", cases[i].what);
  }
}

static double added_bytes(const char *const *argv, const char *const *recording) {
  struct contender runs[] = {{.argv = argv}, {.argv = recording}, {.argv = REPLAY("t.zst")}};
  for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) bench_run_once(&runs[i]);
  const double most =
      runs[1].peak_bytes > runs[2].peak_bytes ? runs[1].peak_bytes : runs[2].peak_bytes;
  return most - runs[0].peak_bytes;
}
#define ADDED_MIB(...) (added_bytes(WORDS(__VA_ARGS__), RECORD("t.zst", __VA_ARGS__)) / MIB)

BENCH(memory, "Peak memory above native, in the worse of recording and replay") {
  const char *footprint = bench_program("heap/footprint");
  figure_at_most(16.5, ADDED_MIB(bench_program("hash_map"), "2", "2000000"), "hash_map, MiB");
  figure_at_most(16.5, ADDED_MIB(footprint, "pipeline", "500000"), "producer and consumer, MiB");
  figure_at_most(16.5, ADDED_MIB(footprint, "threads", "100000"), "100,000 threads in turn, MiB");
  figure_at_most(256, ADDED_MIB(footprint, "crowd", "1000") * 1024 / 1000,
                 "1,000 live threads that allocate, KiB a thread");
}
