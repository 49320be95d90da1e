#ifndef LIBRR_TESTS_SOAK_SOAK_H
#define LIBRR_TESTS_SOAK_SOAK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Ways to record, as bits. */
enum way { WAY_PLAIN = 1, WAY_CHAOS = 2, WAY_SERIAL = 4, WAY_SERIAL_CHAOS = 8, WAY_LIMIT = 16 };

struct subject {
  /* Words with spaces between. The first is a path in the build folder, or with "rrcc:" before it a
   * source to be built with rrcc. THREADS and SEED stand for numbers, and ENTRY for one of
   * rrdemo's. */
  const char *command;
  uint32_t ways;
  uint32_t weight; /* its share of the trials */
};

const struct subject *subjects_list(size_t *count);

/* Builds what needs rrcc, random programs among it, into the current folder. */
bool subjects_build(uint64_t seed);

char *subjects_entry(uint64_t random);

/* The path of a subject's program, which the caller frees. */
char *subjects_program(const struct subject *subject);

struct tally {
  uint64_t recordings, replays, failures;
};

/* Records one subject, as `seed` picks, and replays it. Files go into the current folder, named
 * after `worker`. A failure is printed, and its trace is kept. */
void trial_run(uint64_t seed, uint32_t worker, const char *only, struct tally *tally);

struct outcome {
  int status; /* or 128 + the signal */
  bool hung;
  uint64_t output; /* a hash of stdout */
};

/* Runs on that many cores, or on all for 0, with stderr going to the file `errors`. */
struct outcome command_run(char *const *argv, int cores, const char *errors);

#endif
