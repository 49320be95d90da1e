/* Ordering every memory access, beside gcc's ThreadSanitizer. */
#include <stdlib.h>
#include <string.h>

#include "bench/bench.h"
#include "support/memory.h"

enum { NATIVE, EMPTY_HOOKS, SANITIZER, RECORDING, REPLAYING, CONTENDERS };

/* Each at 2 threads, and with the same work spread over 8. */
static const struct subject {
  const char *name, *size, *size_for_eight;
} subjects[] = {
    {"race_mix", "1000000", "250000"}, {"lock_mix", "500000", "125000"}, {"stencil", "40", "40"},
    {"tree_search", "8000", "2000"},   {"hash_map", "500000", "125000"},
};
enum { SUBJECTS = sizeof subjects / sizeof *subjects };

/* Builds tests/programs/NAME.c with the compiler and its one more flag. */
static const char *build(const char *name, const char *compiler, const char *flag) {
  static unsigned built;
  char *program = format_text("./program-%u", built++);
  struct contender build = {
      .argv = WORDS(compiler, "-O2", "-pthread", flag, "-I", bench_source("tests/programs"),
                    bench_source(format_text("tests/programs/%s.c", name)), "-o", program),
      .env = WORDS("LIBRR_CC=gcc")};
  bench_run_once(&build);
  return program;
}

static const char *instrument(const char *name) {
  return build(name, bench_tool("rrcc"), "-g");
}

/* Returns the recording's time as a share of the sanitizer's. */
static double compare(const struct subject *subject) {
  const char *name = subject->name, *size = subject->size, *program = instrument(name);
  struct contender runs[CONTENDERS] = {
      [NATIVE] = {.argv = WORDS(build(name, "gcc", "-g"), "2", size)},
      [EMPTY_HOOKS] = {.argv = WORDS(program, "2", size)},
      [SANITIZER] = {.argv = WORDS(build(name, "gcc", "-fsanitize=thread"), "2", size),
                     .env = WORDS("TSAN_OPTIONS=exitcode=0:log_path=races")},
      [RECORDING] = {.argv = RECORD("t.zst", program, "2", size)},
      [REPLAYING] = {.argv = REPLAY("t.zst")},
  };
  RACE(runs);
  const double native = runs[NATIVE].seconds, recording = runs[RECORDING].seconds;
  figure(runs[EMPTY_HOOKS].seconds / native, "%s: empty hooks / native", name);
  figure(runs[SANITIZER].seconds / native, "%s: ThreadSanitizer / native", name);
  figure(recording / native, "%s: record / native", name);
  figure_at_most(1, recording / runs[SANITIZER].seconds, "%s: record / ThreadSanitizer", name);
  figure_at_most(1.5, runs[REPLAYING].seconds / recording, "%s: replay / record", name);
  figure_at_most(1, runs[RECORDING].peak_bytes / runs[SANITIZER].peak_bytes,
                 "%s: memory, record / ThreadSanitizer", name);
  figure(bench_file_size("t.zst") / 1000, "%s 2 %s: trace, KB", name, size);
  return recording / runs[SANITIZER].seconds;
}

BENCH(rrcc, "Every access, at 2 threads") {
  double shares[SUBJECTS];
  for (size_t i = 0; i < SUBJECTS; i++) shares[i] = compare(&subjects[i]);
  figure_at_most(0.5, geometric_mean(shares, SUBJECTS), "record / ThreadSanitizer, geometric mean");
}

BENCH(rrcc_crowded, "Every access, with 8 threads on 2 cores") {
  for (const struct subject *subject = subjects; subject < subjects + SUBJECTS; subject++) {
    const char *program = instrument(subject->name);
    struct contender runs[] = {
        {.argv = RECORD("t.zst", program, "8", subject->size_for_eight), .cores = 2},
        {.argv = REPLAY("t.zst"), .cores = 2}};
    RACE(runs);
    figure_at_most(3, runs[1].seconds / runs[0].seconds, "%s: replay / record", subject->name);
  }
  bench_output(RECORD("t.zst", instrument("stencil")));
  figure_at_most(100, bench_file_size("t.zst") / 1000, "stencil's billion accesses: trace, KB");
}

struct losses {
  double runs, updates; /* the shares that lost any, and that were lost */
};

static void add_losses(struct losses *losses, const char *const *argv, double weight) {
  char *output = bench_output(argv), *rest = NULL;
  const double counted = strtod(output, &rest), made = strtod(rest + strlen(" of "), NULL);
  losses->runs += weight * (counted < made);
  losses->updates += weight * (made - counted) / made;
  free(output);
}

BENCH(lost_updates, "How often recording lets an update get lost") {
  static const char *const workloads[][2] = {{"100000", "0"}, {"2000", "200"}, {"30", "2000"}};
  const char *native = build("rrcc/counter", "gcc", "-g"), *program = instrument("rrcc/counter");
  const size_t runs = 20 * bench_rounds();
  for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
    const char *increments = workloads[i][0], *work = workloads[i][1];
    struct losses alone = {0}, recorded = {0};
    for (size_t run = 0; run < runs; run++) {
      add_losses(&alone, WORDS(native, "2", increments, work), 100.0 / (double)runs);
      add_losses(&recorded, RECORD("t.zst", program, "2", increments, work), 100.0 / (double)runs);
    }
    char *name = format_text("%s increments, %s steps apart", increments, work);
    figure(alone.runs, "%s: %% of native runs that lose any", name);
    figure(recorded.runs, "%s: %% of recorded runs", name);
    figure(alone.updates, "%s: %% of updates lost, native", name);
    figure(recorded.updates, "%s: %% of updates lost, recorded", name);
    free(name);
  }
}
