#include "harness/replay.h"

#include <stdlib.h>

#include "harness/files.h"
#include "support/memory.h"

enum { DEFAULT_REPLAYS = 2, DEFAULT_ATTEMPTS = 200, TOOL_FAILED = 125, NOT_FOUND = 127 };

static const char *tool(const struct replay_test *test, const char *name) {
  return test->tools ? format_text("%s/%s", test->tools, name) : tool_path(name);
}

static struct result run_tool(const struct replay_test *test, const char *const *argv, int cores) {
  return RUN_JOB(.argv = argv, .env = test->env, .input = test->input, .cores = cores);
}

static bool same_outcome(const struct result *a, const struct result *b) {
  return a->status == b->status && a->out_size == b->out_size &&
         memcmp(a->out, b->out, a->out_size) == 0;
}

int extra_recordings(void) {
  const char *wanted = getenv("LIBRR_TEST_RECORDINGS");
  return wanted ? (int)strtol(wanted, NULL, 10) : 0;
}

struct recording record_once(const struct replay_test *test, const char *trace) {
  const char *const *argv =
      join_args(ARGS(tool(test, "rrtrace"), "-o", trace), test->record_options);
  const struct result result = run_tool(test, join_args(argv, test->argv), 0);
  cr_assert(!result.signal && (result.status < TOOL_FAILED || result.status > NOT_FOUND),
            "the recording failed\n%s", result.report);
  return (struct recording){scratch_path(trace), result};
}

static void assert_same_outcome(const struct recording *recording, struct result replay) {
  cr_assert(same_outcome(&recording->result, &replay),
            "the replay differs from its recording\n%s\n%s", recording->result.report,
            replay.report);
  result_free(&replay);
}

static void replay_on_one_core_and_two(const struct replay_test *test,
                                       const struct recording *recording) {
  const char *const *argv = ARGS(tool(test, "rrreplay"), recording->trace);
  for (int cores = 1; cores <= 2; cores++)
    assert_same_outcome(recording, run_tool(test, argv, cores));
}

void assert_recording_replays(const struct replay_test *test, const struct recording *recording) {
  const char *rrreplay = tool(test, "rrreplay");
  const int replays = test->replays ? test->replays : DEFAULT_REPLAYS;
  for (int i = 0; i < replays; i++) replay_on_one_core_and_two(test, recording);

  const char *again = scratch_path("replayed.zst");
  assert_same_outcome(recording, run_tool(test, ARGS(rrreplay, "-o", again, recording->trace), 0));
  assert_status(RUN(tool(test, "rrdiff"), recording->trace, again), 0);
}

static void assert_extra_recordings_replay(const struct replay_test *test, int first_status) {
  for (int i = 0; i < extra_recordings(); i++) {
    struct recording extra = record_once(test, "extra.zst");
    if (test->one_status) assert_status(extra.result, first_status);
    replay_on_one_core_and_two(test, &extra);
    result_free(&extra.result);
  }
}

void assert_runs_differ_and_replay(const struct replay_test *test) {
  const int attempts = test->attempts ? test->attempts : DEFAULT_ATTEMPTS;
  const struct recording first = record_once(test, "first.zst");
  for (int i = 0; i < attempts; i++) {
    struct recording second = record_once(test, "second.zst");
    if (test->one_status) assert_status(second.result, first.result.status);
    if (!same_outcome(&first.result, &second.result)) {
      assert_recording_replays(test, &first);
      assert_recording_replays(test, &second);
      assert_extra_recordings_replay(test, first.result.status);
      return;
    }
    result_free(&second.result);
  }
  cr_assert_fail("%d more recordings all came out the same, so a replay would prove nothing\n%s",
                 attempts, first.result.report);
}
