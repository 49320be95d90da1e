#include "inputs/inputs.h"

Test(values, clocks) {
  assert_replays(.argv = CASE("values", "clocks"));
}

Test(values, rand_and_its_kin_among_threads) {
  assert_replays(.argv = CASE("values", "generators"));
}

Test(values, entropy) {
  assert_replays(.argv = CASE("values", "entropy"));
}

Test(values, temporary_names) {
  assert_replays(.argv = CASE("values", "temporary"));
  assert_status(RUN(tool_path("rrreplay"), "first.zst"), 0);
}

Test(values, a_folder_that_the_recording_made_is_made_again) {
  assert_replays(.argv = CASE("values", "folders"), .replays = 1);
  assert_stdout_has(RUN(tool_path("rrreplay"), "first.zst"), " -1 -1\n");
}

Test(values, a_bad_path_fails_and_does_not_crash) {
  assert_replays(.argv = CASE("values", "bad_paths"), .replays = 1);
  assert_status(RUN(tool_path("rrreplay"), "first.zst"), 0);
}

Test(values, ids_still_work_when_handed_back) {
  assert_replays(.argv = CASE("values", "ids"));
  assert_status(RUN(tool_path("rrreplay"), "first.zst"), 0);
}

Test(values, the_processors_are_those_of_the_recording) {
  const char *program = program_path("inputs/values");
  const struct result recorded =
      RUN_JOB(.argv = ARGS(tool_path("rrtrace"), "-o", "t.zst", program, "processors"), .cores = 1);
  cr_assert(strncmp(recorded.out, "1 ", 2) == 0, "%s", recorded.report);
  assert_stdout_is(REPLAY(.cores = 2), recorded.out);
}

Test(values, serial_mode_hides_its_pinning) {
  const char *const *argv = CASE("values", "processors");
  assert_stdout_is(RECORD(.argv = argv, .record_options = ARGS("--serial")).result,
                   RUN_JOB(.argv = argv).out);
}

Test(values, the_cpp_library) {
  assert_replays(.argv = ARGS(program_path("inputs/streams")), .input = "two words");
  assert_stdout_has(RUN(tool_path("rrreplay"), "first.zst"), "two\nwords\n");
}

Test(sleeps, keep_the_order_that_they_gave) {
  assert_replays(.argv = CASE("sleeping", "staggered"));
}

Test(sleeps, a_loop_may_wait_for_an_atomic) {
  const struct recording recording = RECORD(.argv = CASE("sleeping", "polling"));
  for (int cores = 1; cores <= 2; cores++) {
    const struct result replay = REPLAY(.cores = cores);
    assert_status(replay, 0);
    assert_stdout_is(replay, recording.result.out);
  }
}

Test(sleeps, are_not_waited_out_when_nothing_else_can_move) {
  const struct recording recording = RECORD(.argv = CASE("sleeping", "lengthy"));
  write_file("long", "");
  const struct result replay = REPLAY(.cores = 0);
  assert_status(replay, 0);
  assert_stdout_is(replay, recording.result.out);
}

static struct result replay_rebuilt(const char *const *env) {
  RECORD(.argv = ARGS(program_path("inputs/worker")), .env = env);
  return RUN(tool_path("rrreplay"), "t.zst", "--", program_path("inputs/worker_rebuilt"));
}

Test(rebuilt, may_log_with_times_and_ids) {
  const struct result replay = replay_rebuilt(NULL);
  assert_status(replay, 0);
  assert_stdout_has(replay, REPLAY(.cores = 0).out);
  assert_stderr_has(replay, "inputs that the trace lacks: a clock, a process or thread id");
}

Test(rebuilt, may_log_less) {
  const struct recording recording = RECORD(.argv = ARGS(program_path("inputs/worker_rebuilt")));
  const struct result replay =
      RUN(tool_path("rrreplay"), "t.zst", "--", program_path("inputs/worker"));
  assert_status(replay, 0);
  assert_stdout_is(replay, strstr(recording.result.out, "order"));
}

Test(rebuilt, is_told_which_input_it_may_not_add) {
  const struct result replay = replay_rebuilt(ARGS("LOG_RANDOM=1"));
  assert_status(replay, 123);
  assert_stderr_has(replay, "actual:   input (random bytes)");
}
