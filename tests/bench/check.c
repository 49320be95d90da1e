#include "bench.h"
#include "support/memory.h"

static void compare_with_sanitizer(const char *name, const char *size) {
  const char *source = bench_source(format_text("tests/programs/%s.c", name));
  bench_output(WORDS(bench_tool("rrcc"), "-O2", "-g", "-pthread", "-o", "ordered", source));
  bench_output(
      WORDS("gcc", "-O2", "-g", "-pthread", "-fsanitize=thread", "-o", "sanitized", source));
  bench_run_once(&(struct contender){.argv = RECORD("t.zst", "./ordered", "2", size)});
  /* Both fail when they find a race. */
  struct contender runs[] = {{.argv = WORDS("setarch", "-R", "./sanitized", "2", size),
                              .env = WORDS("TSAN_OPTIONS=log_path=sanitizer exitcode=1"),
                              .may_fail = true},
                             {.argv = WORDS(bench_tool("rrcheck"), "t.zst"), .may_fail = true}};
  RACE(runs);
  if (runs[0].status > 1 || runs[0].status != runs[1].status)
    bench_fail("%s: ThreadSanitizer's status is %d, and rrcheck's %d", name, runs[0].status,
               runs[1].status);
  figure_at_most(3, runs[1].seconds / runs[0].seconds, "%s: rrcheck / ThreadSanitizer", name);
}

BENCH(check, "Finding races, at 2 threads") {
  compare_with_sanitizer("race_mix", "1000000");
  compare_with_sanitizer("lock_mix", "1000000");
  compare_with_sanitizer("stencil", "20");
  compare_with_sanitizer("tree_search", "5000");
  compare_with_sanitizer("hash_map", "500000");
}
