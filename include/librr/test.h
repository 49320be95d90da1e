/* Record, replay and search from inside a test, in any framework. Link with librr as usual.
 *
 *     static void two_withdrawals(void) { ...start threads, join them, assert... }
 *
 *     rr_test_result result = rr_test_explore(two_withdrawals, NULL);
 *     if (!result.passed) fputs(result.report, stderr);
 *     rr_test_free(&result);
 *
 * The function runs in a new process of the test's own binary, in place of main. So it starts from
 * freshly constructed globals, and sees nothing that the test has set up but files and the
 * environment. It fails by a crash, a failed assert, a deadlock or an exit status other than 0.
 *
 * The files of a failure are kept in a new folder under LIBRR_TEST_DIR, or TMPDIR, or /tmp. */
#ifndef LIBRR_TEST_H
#define LIBRR_TEST_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef void rr_test_function(void);

/* All zero, or a null pointer, gives the defaults. */
typedef struct rr_test_options {
  int status;        /* that counts as passing, as rrtrace exits: 134 for abort, 124 for deadlock */
  const char *trace; /* keep the run's trace in this file; for a search, that of a failure */

  /* Files that the run's ReadWrite-sequences, and what it printed to stdout, must match. With
   * LIBRR_UPDATE_GOLDEN=1 in the environment they are written instead. Not for a search. */
  const char *golden;
  const char *golden_output;

  /* For a search. The defaults make the same 2000 runs every time. */
  uint64_t runs;
  uint64_t seed;
  bool exhaustive; /* without `runs`, it passes only if it is complete */

  double seconds;               /* the limit on the run or the whole search; 60 by default */
  const char *const *arguments; /* more for the tool, such as "--chaos"; it ends with NULL */
} rr_test_options;

typedef struct rr_test_result {
  bool passed;
  int status;   /* of rrtrace, rrreplay or rrexplore */
  char *output; /* the function's stdout; after a search, rrexplore's */
  char *report; /* "", or what went wrong: the diff or the story, and the command that replays it */
} rr_test_result;

#pragma GCC visibility push(default)

/* Runs it once, with threads in parallel. */
rr_test_result rr_test_record(rr_test_function *function, const rr_test_options *options);

/* Runs it in the order of a trace, which may be from an earlier build. */
rr_test_result rr_test_replay(rr_test_function *function, const char *trace,
                              const rr_test_options *options);

/* Runs it in the order of sequences given as text: "s: R(1,0) R(2,0) W(1,0,2) ...". */
rr_test_result rr_test_enforce(rr_test_function *function, const char *sequences,
                               const rr_test_options *options);

/* Runs it one thread at a time, in the same order every time, and compares its sequences with
 * the file `golden`, as that option does. */
rr_test_result rr_test_golden(rr_test_function *function, const char *golden,
                              const rr_test_options *options);

/* Searches its schedules. It passes if none fails. */
rr_test_result rr_test_explore(rr_test_function *function, const rr_test_options *options);

void rr_test_free(rr_test_result *result);

/* Whether this process is one that runs such a function. */
bool rr_test_is_inside(void);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
