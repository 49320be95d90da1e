/* Programs that do little but synchronise. */
#include "bench/bench.h"

/* A `limit` of 0 is none. */
#define COMPARE(limit, title, program, ...)                         \
  compare(limit, title, WORDS(bench_program(program), __VA_ARGS__), \
          RECORD("t.zst", bench_program(program), __VA_ARGS__))

static void compare(double limit, const char *title, const char *const *native,
                    const char *const *record) {
  struct contender runs[] = {{.argv = native}, {.argv = record}, {.argv = REPLAY("t.zst")}};
  RACE(runs);
  const double ratio = runs[1].seconds / runs[0].seconds;
  if (limit > 0) {
    figure_at_most(limit, ratio, "%s: record / native", title);
  } else {
    figure(ratio, "%s: record / native", title);
  }
  figure(runs[2].seconds / runs[0].seconds, "%s: replay / native", title);
}

BENCH(mutexes, "Programs that do little but take mutexes") {
  COMPARE(1.5, "lock_mix 2 5000000 0", "lock_mix", "2", "5000000", "0");
  COMPARE(1.5, "hash_map", "hash_map", "2", "3000000");
  COMPARE(0, "lock_mix 8 1000000 0", "lock_mix", "8", "1000000", "0");
  COMPARE(0, "hash_map, 8 threads", "hash_map", "8", "500000");
}

BENCH(contention, "Threads that all meet at one object") {
  COMPARE(0, "a mutex, 2 threads", "bench/contention", "mutex", "2", "2000000");
  COMPARE(0, "a mutex, 8 threads", "bench/contention", "mutex", "8", "500000");
  COMPARE(0, "a read-write lock, 4 threads", "bench/contention", "rwlock", "4", "500000");
  COMPARE(0, "a bounded queue, 4 threads", "bench/contention", "queue", "4", "200000");
  COMPARE(0, "a barrier, 4 threads", "bench/contention", "barrier", "4", "20000");
}
