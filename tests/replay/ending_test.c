#include <signal.h>

#include "harness/harness.h"

static struct result assert_ending_replays(const char *way, int status) {
  assert_replays(.argv = ARGS(program_path("core/endings"), way), .replays = 1);
  const struct result replay = RUN(tool_path("rrreplay"), "second.zst");
  assert_status(replay, status);
  return replay;
}

Test(ending, return_from_main) {
  assert_ending_replays("return", 2);
}

Test(ending, the_exits) {
  assert_ending_replays("exit", 3);
  assert_ending_replays("_exit", 4);
  assert_ending_replays("quick_exit", 5);
}

Test(ending, exec_from_a_later_thread) {
  assert_stdout_has(assert_ending_replays("exec", 0), "a new image");
}

Test(ending, abort_has_its_stack) {
  assert_stderr_has(assert_ending_replays("abort", 128 + SIGABRT), "endings.c:");
}

Test(ending, a_segmentation_fault_has_its_stack) {
  assert_stderr_has(assert_ending_replays("segv", 128 + SIGSEGV),
                    "thread 3 crashed\n    #0 end at");
  assert_stdout_has(RUN(tool_path("rrshow"), "second.zst"), "#0 end at");
}

Test(ending, a_stack_overflow_has_its_stack) {
  assert_stderr_has(assert_ending_replays("overflow", 128 + SIGSEGV), "#9 overflow");
}

Test(ending, timeout) {
  const struct replay_test test = {.argv = ARGS(program_path("core/endings"), "never"),
                                   .record_options = ARGS("--timeout", "0.1")};
  assert_status(record_once(&test, "t.zst").result, 124);
  const struct result replay = RUN(tool_path("rrreplay"), "-o", "again.zst", "t.zst");
  assert_status(replay, 124);
  assert_stderr_has(replay, "timeout");
  assert_status(RUN(tool_path("rrdiff"), "t.zst", "again.zst"), 0);
}
