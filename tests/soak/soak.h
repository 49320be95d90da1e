#ifndef LIBRR_TESTS_SOAK_SOAK_H
#define LIBRR_TESTS_SOAK_SOAK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Ways to record, as bits. */
enum way {
  WAY_PLAIN = 1,
  WAY_CHAOS = 2,
  WAY_SERIAL = 4,
  WAY_SERIAL_CHAOS = 8,
  WAY_SEARCH = 16,
  WAY_LIMIT = 32,
};

/* Beside the ways: a parallel recording needs rrreplay's search, which rrcheck does not make. */
enum { NEEDS_REORDERING = WAY_LIMIT };

#define TOOL(name) SOAK_BUILD_DIR "/bin/" name
#define RRDEMO "rrdemo"
#define GENERATED "generated.c"

enum { TRIALS_FOR_A_SEED = 1000000 };

struct subject {
  /* Words with spaces between. The first is RRDEMO, GENERATED or a program in tests/programs; if it
   * names the source, that is built with rrcc. THREADS and SEED stand for numbers, ENTRY for one of
   * rrdemo's, and a|b for either, of which an empty one is left out. */
  const char *command;
  uint32_t ways;
  uint32_t weight; /* its share of the trials */
};

extern const struct subject subjects[]; /* up to one with no command */

/* The path of that first word's program, which the caller frees; NULL if rrcc failed. The number of
 * the trial decides between gcc and clang, and on the random program. */
char *programs_provide(const char *name, uint64_t trial, const char *errors);

char *programs_entry(uint64_t random);

/* A source in tests/programs that no subject names, or NULL. */
char *programs_find_unlisted(void);

struct tally {
  uint64_t recordings, replays, failures;
};

/* Records one subject, as `seed` picks, and replays it up to that often. The current folder is the
 * worker's own. A failure is printed, and its trace is kept in the folder above. */
void trial_run(uint64_t seed, const char *only, uint64_t replays, struct tally *tally);

struct outcome {
  int status; /* or 128 + the signal */
  bool hung;
  uint64_t output; /* a hash of stdout */
};

/* Runs on that many cores, or on all for 0, with stdin from the file `input` unless that is NULL,
 * and stderr going to the file `errors`. */
struct outcome command_run(char *const *argv, int cores, const char *input, const char *errors);

#endif
