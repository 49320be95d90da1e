/* How fast rrshow and rrdiff read, and that their memory does not grow with the trace. */
#include "bench/bench.h"

enum { SUMMARY, ORDER, SEQUENCES, DIFF, READERS };

static const char *const titles[READERS] = {"rrshow", "rrshow --order", "rrshow --sequences",
                                            "rrdiff"};

/* Each reader's peak memory goes to `peaks`. With a `target` of 0 nothing is printed. */
static void read_trace(const char *what, const char *const *record, double target,
                       double peaks[READERS]) {
  bench_output(record);
  const char *rrshow = bench_tool("rrshow");
  struct contender runs[READERS] = {
      [SUMMARY] = {.argv = WORDS(rrshow, "t.zst")},
      [ORDER] = {.argv = WORDS(rrshow, "--order", "t.zst")},
      [SEQUENCES] = {.argv = WORDS(rrshow, "--sequences", "t.zst")},
      [DIFF] = {.argv = WORDS(bench_tool("rrdiff"), "t.zst", "t.zst")},
  };
  RACE(runs);
  const double millions = bench_trace_events("t.zst") / 1e6;
  for (size_t i = 0; i < READERS; i++) {
    peaks[i] = runs[i].peak_bytes;
    if (target > 0)
      figure_at_least(target, millions / runs[i].seconds, "%s: %s, million events a second", what,
                      titles[i]);
  }
}

BENCH(reading, "Reading a trace; rrdiff's figures count the events of one of its two traces") {
  const char *locks = bench_program("lock_mix");
  double small[READERS], large[READERS];
  read_trace("", RECORD("t.zst", locks, "4", "500000", "0"), 0, small);
  read_trace("lock_mix", RECORD("t.zst", locks, "4", "5000000", "0"), 20, large);
  for (size_t i = 0; i < READERS; i++)
    figure(large[i] / (1 << 20), "lock_mix: %s, MiB (%.0f at a tenth of the events)", titles[i],
           small[i] / (1 << 20));
}

BENCH(reading_threads, "Reading a trace of 100,000 threads in turn, with 200 events each") {
  double peaks[READERS];
  read_trace("relay", RECORD("t.zst", bench_program("analysis/relay"), "100000", "99"), 20, peaks);
  for (size_t i = 0; i < READERS; i++) figure(peaks[i] / (1 << 20), "relay: %s, MiB", titles[i]);
}
