/* The entries that rrdemo runs, and the harness that they share.
 *
 * All that threads share here is wrapped, and nothing counts rounds when there is no last one, so
 * an endless run of an algorithm with finitely many states has finitely many too. */
#ifndef LIBRR_ALGORITHMS_DEMO_DEMO_H
#define LIBRR_ALGORITHMS_DEMO_DEMO_H

#include "algorithms/common/maker.h"

enum { DEMO_MAX_THREADS = 512, DEMO_MAX_CAPACITY = 4096 };
#define DEMO_NO_ROUNDS UINT64_MAX /* since 0 means no end */

struct demo {
  const struct entry *entry;
  int threads;
  int capacity;
  uint64_t rounds; /* 0 for no end */
};

/* What the threads do with an algorithm, and how its property is checked. */
struct workload {
  int fewest_threads;
  bool in_lockstep; /* for one-shot objects: all threads meet after each round */

  void (*prepare)(const struct demo *demo);
  void (*round)(const struct demo *demo, int me);

  /* These are optional. `begin` gives the thread's number of rounds. `check` runs when all threads
   * have ended; in lockstep also between rounds, and then `reset` follows. */
  uint64_t (*begin)(const struct demo *demo, int me);
  void (*check)(const struct demo *demo);
  void (*reset)(const struct demo *demo);

  void (*print_result)(const struct demo *demo);
};

struct entry {
  const char *name;
  const char *verdict; /* as rrexplore gives it */
  const struct workload *workload;
  const void *algorithm; /* of the type that the workload expects */
  int threads, rounds;   /* the defaults */
  const char *summary;
  int capacity;     /* the default; 0 if the entry has none to set */
  int only_threads; /* or 0 for any number */
};

extern const struct entry demo_entries[]; /* up to one with no name */

/* Gives the exit status. */
int demo_run(const struct demo *demo);

/* The property does not hold: prints what happened, and exits with status 1. */
void demo_fail(const char *format, ...) __attribute__((format(printf, 1, 2), noreturn));

/* Gives `object`, or exits if it could not be made. */
void *demo_need(void *object) __attribute__((returns_nonnull));

/* A wrapped variable for each thread, or any other count, that lasts until the process ends. */
void *demo_variables(int count, size_t size, const char *name) __attribute__((returns_nonnull));

#endif
