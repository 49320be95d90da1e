#include <signal.h>

#include "inputs/inputs.h"

static void assert_case_replays(const char *name, int status) {
  const char *const *argv = ARGS(program_path("inputs/pipes"), name);
  assert_replays(.argv = argv);
  assert_status(RUN(tool_path("rrreplay"), "first.zst"), status);

  const struct replay_test serial = {argv, ARGS("--serial", "--chaos"), .replays = 1};
  const struct recording recording = record_once(&serial, "serial.zst");
  assert_status(recording.result, status);
  assert_recording_replays(&serial, &recording);
}

Test(pipes, order_what_threads_pass_through_them) {
  assert_case_replays("letters", 0);
}

Test(pipes, a_socket_pair) {
  assert_case_replays("datagrams", 0);
}

Test(pipes, a_write_that_does_not_fit) {
  assert_case_replays("flood", 0);
}

Test(pipes, a_named_one) {
  assert_replays(.argv = CASE("pipes", "named"));
  assert_status(RUN(tool_path("rrreplay"), "first.zst"), 0);
}

Test(pipes, eventfds_under_epoll) {
  assert_case_replays("counters", 0);
}

Test(pipes, a_reader_is_cancelled) {
  assert_case_replays("cancelled", 0);
}

Test(pipes, nobody_reads) {
  assert_case_replays("broken", 128 + SIGPIPE);
}

Test(pipes, to_and_from_commands) {
  assert_case_replays("commands", 0);
}

Test(gaps, each_is_said_once) {
  static const char *const gaps[][2] = {{"child", "child processes"},
                                        {"sockets", "sockets"},
                                        {"memory", "memory shared with other processes"},
                                        {"openmp", "libgomp"}};
  for (size_t i = 0; i < sizeof gaps / sizeof *gaps; i++) {
    const struct result recorded = RECORD(.argv = CASE("gaps", gaps[i][0])).result;
    assert_status(recorded, 0);
    assert_stderr_has(recorded, gaps[i][1]);
    cr_assert_null(strstr(strstr(recorded.err, gaps[i][1]) + 1, gaps[i][1]), "%s", recorded.report);
    assert_stdout_has(RUN(tool_path("rrshow"), "t.zst"), gaps[i][1]);
  }
  assert_stderr_lacks(RECORD(.argv = CASE("gaps", "none")).result, "not captured");
}
