/* Each program prints a hash of addresses, which differs between runs and must not in a replay. */
#include "harness/harness.h"

Test(addresses, of_blocks_that_other_threads_free) {
  assert_replays(.argv = ARGS(program_path("heap/exchange"), "4", "1500"));
}

Test(addresses, of_stacks_and_thread_locals_and_ids) {
  assert_replays(.argv = ARGS(program_path("heap/stacks")));
}

Test(addresses, of_mappings) {
  assert_replays(.argv = ARGS(program_path("heap/mappings")));
}

Test(addresses, beside_libc_and_a_foreign_thread) {
  assert_replays(.argv = ARGS(program_path("heap/bystanders")));
}

Test(addresses, in_a_pool_with_futures) {
  assert_replays(.argv = ARGS(program_path("heap/futures")));
}

Test(addresses, when_an_unseen_atomic_picks_who_frees) {
  const char *program = program_path("heap/last_reference");
  assert_replays(.argv = ARGS(program));
  const struct recording first =
      record_once(&(struct replay_test){.argv = ARGS(program, "0")}, "0");
  const struct recording second =
      record_once(&(struct replay_test){.argv = ARGS(program, "1")}, "1");
  cr_assert_str_neq(first.result.out, second.result.out);
  assert_stdout_is(RUN(tool_path("rrreplay"), first.trace, "--", program, "1"), first.result.out);
  assert_stdout_is(RUN(tool_path("rrreplay"), second.trace, "--", program, "0"), second.result.out);
}

Test(addresses, given_up_leave_the_order_and_fresh_objects) {
  const char *program = program_path("heap/recycled");
  const struct replay_test test = {.argv = ARGS(program, "0")};
  assert_runs_differ_and_replay(&test);
  const struct recording recording = record_once(&test, "plain.zst");
  for (int cores = 1; cores <= 2; cores++) {
    const struct result replay =
        RUN_JOB(.argv = ARGS(tool_path("rrreplay"), recording.trace, "--", program, "7"),
                .cores = cores);
    assert_status(replay, 0);
    assert_stdout_is(replay, recording.result.out);
  }
}

Test(addresses, given_up_send_no_block_to_two_threads) {
  const char *program = program_path("heap/late_release");
  record_once(&(struct replay_test){.argv = ARGS(program, "0")}, "t.zst");
  /* On one core the waiter is likeliest to wake only after the release. */
  for (int round = 0; round < 6; round++) {
    const struct result replay =
        RUN_JOB(.argv = ARGS(tool_path("rrreplay"), "t.zst", "--", program, "1"), .cores = 1);
    assert_status(replay, 0);
    assert_stdout_is(replay, "two blocks\n");
  }
}

Test(addresses, are_given_up_when_a_turn_cannot_come) {
  const char *program = program_path("heap/spinlocked");
  record_once(&(struct replay_test){.argv = ARGS(program, "0")}, "t.zst");
  const struct result replay = RUN(tool_path("rrreplay"), "t.zst", "--", program, "1");
  assert_status(replay, 0);
  assert_stdout_is(replay, "done\n");
}
