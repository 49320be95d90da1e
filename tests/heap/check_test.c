/* The check for use after free, as a search uses it. */
#include <signal.h>

#include "harness/harness.h"

static struct result explore(const char *bug) {
  return RUN(tool_path("rrexplore"), "--json", "--seed", "1", "--runs", "200", "-o", "found.zst",
             program_path("heap/early_free"), bug);
}

static void assert_found(const char *bug, const char *headline, const char *user) {
  const struct result search = explore(bug);
  assert_status(search, 1);
  assert_stdout_has(search, "\"heap\"");
  for (int cores = 1; cores <= 2; cores++) {
    const struct result replay =
        RUN_JOB(.argv = ARGS(tool_path("rrreplay"), "found.zst"), .cores = cores);
    assert_status(replay, 128 + SIGABRT);
    const char *rest = replay.err;
    for (const char *const *text = ARGS(headline, user, "freed the block", "#0 drop_job",
                                        "thread 0 allocated the block", "#0 make_job");
         *text; text++) {
      rest = strstr(rest, *text);
      cr_assert(rest, "expected \"%s\" next\n%s", *text, replay.report);
    }
  }
  assert_stdout_has(RUN(tool_path("rrcheck"), "--json", "found.zst"), "\"heap\"");
}

Test(check, finds_a_mutex_in_a_freed_block) {
  assert_found("lock", "use after free: thread 1", "#0 work");
}

Test(check, finds_a_wrapped_variable_in_a_freed_block) {
  assert_found("variable", "use after free: thread 1", "#0 work");
}

Test(check, finds_a_double_free) {
  assert_found("free", "double free", "#0 drop_job");
}

Test(check, finds_nothing_in_a_correct_program) {
  assert_status(explore("fixed"), 0);
  assert_status(
      RUN(tool_path("rrexplore"), "--runs", "8", program_path("heap/exchange"), "3", "200"), 0);
}
