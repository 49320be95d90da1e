#include "harness/harness.h"

static struct result enforce(const char *text) {
  return RUN(tool_path("rrreplay"), "--sequences", write_file("order.txt", text), "--",
             program_path("lost_update"), "2", "1");
}

Test(sequences, peterson_follows_its_file) {
  const char *file = source_path("traces/peterson.txt");
  for (int i = 0; i < 10; i++) {
    const struct result result =
        RUN_JOB(.argv = ARGS(tool_path("rrreplay"), "--sequences", file, "-o", "t.zst", "--",
                             program_path("peterson")),
                .cores = 1 + i % 2);
    assert_status(result, 0);
    assert_stdout_is(result, "1212\n");
    assert_status(RUN(tool_path("rrdiff"), "t.zst", file), 0);
  }
}

Test(sequences, the_file_decides_the_result) {
  assert_stdout_is(enforce("count: R(1,0) R(2,0) W(1,0,2) W(2,1,0) R(0,2)"), "1 of 2\n");
  assert_stdout_is(enforce("count: R(2,0) W(2,0,1) R(1,1) W(1,1,1) R(0,2)"), "2 of 2\n");
  assert_stdout_is(enforce("count: R(1,0) R(2,0) W(2,0,2) ..."), "1 of 2\n");
}

Test(sequences, what_rrshow_prints_is_enforced) {
  const struct replay_test test = {.argv = ARGS(program_path("lost_update"), "3", "300"),
                                   .record_options = ARGS("--chaos")};
  assert_runs_differ_and_replay(&test);
  write_file("order.txt", RUN(tool_path("rrshow"), "--sequences", "second.zst").out);
  const struct result enforced =
      RUN_JOB(.argv = join_args(ARGS(tool_path("rrreplay"), "--sequences", "order.txt", "--"),
                                test.argv));
  assert_status(enforced, 0);
  assert_stdout_is(enforced, RUN(tool_path("rrreplay"), "second.zst").out);
}

Test(sequences, no_thread_can_move) {
  const struct result result = enforce("count: R(0,0) W(1,0,1) ...");
  assert_status(result, 123);
  assert_stderr_has(result, "order.txt:1");
}

Test(sequences, a_thread_that_is_never_created) {
  const struct result result = enforce("count: R(1,0) R(7,0) W(1,0,2) ...");
  assert_status(result, 123);
  assert_stderr_has(result, "no thread can move");
  assert_stderr_has(result, "thread 7 was never created");
}

Test(sequences, a_misspelt_name) {
  const struct result result = enforce("cuont: R(1,0) ...");
  assert_status(result, 123);
  assert_stderr_has(result, "did you mean count?");
}

Test(sequences, malformed_text_runs_nothing) {
  const struct result result = enforce("count:\n  Read(1,zero)");
  assert_status(result, 125);
  assert_stderr_has(result, "order.txt:2:10");
  assert_stdout_is(result, "");
}
