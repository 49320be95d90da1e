/* Recording programs that were not written for us. */
#include <stdio.h>

#include "bench/bench.h"

static void write_text(const char *path, int lines) {
  static const char *const words[] = {"lock", "thread", "replay", "order", "version", "trace", "a"};
  FILE *out = fopen(path, "w");
  if (!out) bench_fail("cannot write %s", path);
  uint64_t state = 1;
  for (int line = 0; line < lines; line++) {
    for (int word = 0; word < 6; word++) {
      state = state * UINT64_C(6364136223846793005) + 1;
      fprintf(out, "%s%u ", words[(state >> 40) % 7], (unsigned)(state >> 57));
    }
    fputc('\n', out);
  }
  fclose(out);
}

static double compare(const char *const *native, const char *const *recorded) {
  struct contender runs[] = {{.argv = native}, {.argv = recorded}};
  RACE(runs);
  const double ratio = runs[1].seconds / runs[0].seconds;
  figure(ratio, "%s: record / native", native[0]);
  return ratio;
}

#define COMPARE(...) compare(WORDS(__VA_ARGS__), RECORD("t.zst", __VA_ARGS__))

BENCH(unmodified, "Debian's programs at 2 threads") {
  write_text("small", 60000);
  write_text("medium", 250000);
  write_text("large", 900000);
  double ratios[5];
  ratios[0] = COMPARE("pigz", "-p2", "-c", "medium");
  ratios[1] = COMPARE("pbzip2", "-p2", "-c", "medium");
  ratios[2] = COMPARE("xz", "-T2", "--block-size=512k", "-c", "small");
  ratios[3] = COMPARE("zstd", "-T2", "-7", "-B4M", "-c", "large");
  ratios[4] = COMPARE("sort", "--parallel=2", "large");
  figure_at_most(1.05, geometric_mean(ratios, 5), "geometric mean of the five");
}
