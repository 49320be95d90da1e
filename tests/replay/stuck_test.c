#include "harness/harness.h"

static void assert_stuck(const char *way, const char *const *phrases) {
  const struct replay_test test = {.argv = ARGS(program_path("core/stuck"), way), .replays = 1};
  const struct recording recording = record_once(&test, "t.zst");
  assert_status(recording.result, 124);
  assert_recording_replays(&test, &recording);
  const struct result replay = RUN(tool_path("rrreplay"), "t.zst");
  for (; *phrases; phrases++) {
    assert_stderr_has(recording.result, *phrases);
    assert_stderr_has(replay, *phrases);
  }
}

Test(stuck, a_cycle_of_locks) {
  assert_stuck("cycle", ARGS("deadlock", "thread 1 waits to lock mutex forks[1], held by thread 2",
                             "thread 2 waits to lock mutex forks[0], held by thread 1",
                             "thread 0 waits to join thread 1", "#0 dine at "));
}

Test(stuck, a_cycle_while_another_thread_runs) {
  assert_stuck("partial", ARGS("deadlock", "forks[1], held by thread 3"));
}

Test(stuck, a_signal_that_never_comes) {
  assert_stuck("condition", ARGS("deadlock", "thread 1 waits on condition news", "listen_in_vain"));
}

Test(stuck, spinning_on_what_no_one_will_change) {
  assert_stuck("livelock", ARGS("livelock", "thread 1 spins on wants[1]", "defer"));
}

Test(stuck, a_wait_that_a_timer_ends_is_none) {
  assert_status(RUN(tool_path("rrtrace"), program_path("core/stuck"), "timer"), 0);
  assert_status(RUN(tool_path("rrreplay"), "trace.zst"), 0);
}
