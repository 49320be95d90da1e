/* The benchmark's frame. A figure is a ratio to a baseline that ran in turn with it, so that both
 * met the same noise:
 *
 *     BENCH(mutex, "A mutex-heavy program") {
 *       const char *program = bench_program("lock_mix");
 *       struct contender runs[] = {{.argv = WORDS(program)}, {.argv = RECORD("t.zst", program)}};
 *       RACE(runs);
 *       figure_at_most(1.5, runs[1].seconds / runs[0].seconds, "lock_mix: record / native");
 *     }
 *
 * Commands run in a folder that is removed afterwards. */
#ifndef LIBRR_TESTS_BENCH_BENCH_H
#define LIBRR_TESTS_BENCH_BENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void bench_register(const char *name, const char *title, void (*run)(void));

#define BENCH(name, title)                                               \
  static void bench_of_##name(void);                                     \
  __attribute__((constructor)) static void register_bench_##name(void) { \
    bench_register(#name, title, bench_of_##name);                       \
  }                                                                      \
  static void bench_of_##name(void)

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define RECORD(trace, ...) WORDS(bench_tool("rrtrace"), "-o", trace, __VA_ARGS__)
#define REPLAY(trace) WORDS(bench_tool("rrreplay"), trace)

struct contender {
  const char *const *argv; /* looked up in PATH */
  const char *const *env;  /* more "NAME=value", or NULL */
  const char *input;       /* a file for stdin, or NULL */
  const char *output;      /* a file for stdout, or NULL to drop it */
  int cores;               /* how many to run on; 0 for all */
  bool may_fail;           /* otherwise a status other than 0 ends the benchmark */

  /* Medians over the rounds, and the last round's status. Time and memory include the launcher;
   * the peak is that of the largest process. */
  double seconds, cpu_seconds, peak_bytes;
  int status;
};

/* Runs each in order, for several rounds, so a replay may follow its recording. */
void bench_race(struct contender *contenders, size_t count);
#define RACE(array) bench_race(array, sizeof(array) / sizeof *(array))

void bench_run_once(struct contender *contender);

/* Runs a command once, and returns its stdout. */
char *bench_output(const char *const *argv);

/* Each prints one line. A figure that misses its limit is marked, and counted in the status. */
void figure(double value, const char *format, ...) __attribute__((format(printf, 2, 3)));
void figure_at_most(double limit, double value, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void figure_at_least(double limit, double value, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

double median(double *values, size_t count); /* sorts them */
double geometric_mean(const double *values, size_t count);

size_t bench_rounds(void);
const char *bench_tool(const char *name);    /* "rrtrace" */
const char *bench_program(const char *name); /* "a/b" for tests/programs/a/b.c */
const char *bench_source(const char *path);  /* "tests/programs/stencil.c" */
const char *bench_built(const char *path);   /* "lib/librr.so.1" */
double bench_file_size(const char *path);
double bench_trace_events(const char *path);

_Noreturn void bench_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
