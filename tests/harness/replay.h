/* The one driver of record-and-replay tests. */
#ifndef LIBRR_TESTS_HARNESS_REPLAY_H
#define LIBRR_TESTS_HARNESS_REPLAY_H

#include "harness/run.h"

struct replay_test {
  const char *const *argv;
  const char *const *record_options; /* for rrtrace, such as ARGS("--chaos") */
  const char *const *env;            /* changes, as in a job */
  const char *input;
  const char *tools; /* the folder of rrtrace, rrreplay and rrdiff; the build's by default */
  int replays;       /* of each recording, on one core and again on two; 2 by default */
  int attempts;      /* at a recording that differs from the first; 200 by default */
  bool one_status;   /* every recording must end with the status of the first */
};

struct recording {
  const char *trace;
  struct result result;
};

/* How many more recordings of each program a long run makes: LIBRR_TEST_RECORDINGS, or 0. */
int extra_recordings(void);

/* Records once, to `trace` in the scratch directory. Fails if rrtrace could not run the program. */
struct recording record_once(const struct replay_test *test, const char *trace);

/* Every replay must give the recorded stdout and status, and rrdiff must find the recording of a
 * replay equal to the original. */
void assert_recording_replays(const struct replay_test *test, const struct recording *recording);

/* Records until two runs differ in stdout or status, which shows that there is something to replay,
 * and then checks both as above. They are left in first.zst and second.zst. Then it makes the
 * extra recordings, and replays each on one core and on two. */
void assert_runs_differ_and_replay(const struct replay_test *test);
#define assert_replays(...) assert_runs_differ_and_replay(&(struct replay_test){__VA_ARGS__})

#endif
