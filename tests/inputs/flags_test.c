/* Unmodified programs whose threads work until an atomic flag is set. */
#include "inputs/inputs.h"

Test(flags, set_after_a_sleep) {
  assert_replays(.argv = CASE("flags", "timed"));
}

Test(flags, set_while_threads_print) {
  assert_replays(.argv = CASE("flags", "timed_printing"));
}

static struct result record_case(const char *name) {
  return record_one_of_two("recording", CASE("flags", name));
}

Test(flags, set_sooner_in_a_replay) {
  assert_replays_only_reordered(record_case("early"));
}

Test(flags, a_replay_stops_before_it_prints_out_of_order) {
  assert_replays_only_reordered(record_case("early_printing"));
}

Test(flags, other_output_on_stderr_is_no_divergence) {
  const struct result recorded = record_case("noisy"), replay = REPLAY(.cores = 0);
  assert_status(replay, 0);
  assert_stdout_is(replay, recorded.out);
  assert_stderr_lacks(replay, "diverged");
}

Test(flags, the_same_stdout_from_other_calls_is_none_either) {
  const struct result recorded = record_case("pieces"), replay = REPLAY(.cores = 0);
  assert_status(replay, 0);
  assert_stdout_is(replay, recorded.out);
  assert_stderr_has(replay, "without the order of output");
}

Test(flags, a_program_that_seeks_in_stdout_runs_once) {
  const struct result replay = run_shell(
      "touch recording; $rrtrace -o t.zst $0 sparse >recorded; rm recording; "
      "$rrreplay t.zst >replayed; echo $?; tr '\\0' _ <replayed",
      program_path("inputs/flags"));
  assert_stdout_is(replay, "123\na_b");
  assert_stderr_lacks(replay, "other orders");
}
