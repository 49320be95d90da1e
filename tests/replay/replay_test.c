#include <sys/stat.h>

#include "harness/harness.h"

Test(replay, lost_updates) {
  assert_replays(.argv = ARGS(program_path("lost_update"), "2", "50000"),
                 .record_options = ARGS("--chaos"));
}

Test(replay, more_threads_than_cores) {
  assert_replays(.argv = ARGS(program_path("lost_update"), "16", "5000"),
                 .record_options = ARGS("--chaos"));
}

Test(replay, threads_created_by_threads) {
  assert_replays(.argv = ARGS(program_path("core/nested")));
}

Test(replay, every_operation) {
  assert_replays(.argv = ARGS(program_path("core/operations")));
}

Test(replay, an_unmodified_program) {
  assert_replays(.argv = ARGS(program_path("lock_mix"), "7", "10000"));
}

Test(replay, streams_longer_than_their_rings) {
  assert_replays(.argv = ARGS(program_path("lock_mix"), "10", "40000", "0"), .replays = 1);
}

Test(replay, a_race_between_critical_sections) {
  assert_replays(.argv = ARGS(program_path("core/two_locks")), .record_options = ARGS("--chaos"));
}

Test(replay, a_failed_attempt_beside_a_reader_that_waits_for_it) {
  const char *program = program_path("core/glance");
  for (const char *const *way = ARGS("cas", "wait"); *way; way++) {
    assert_status(RUN(tool_path("rrtrace"), program, *way, "read-first"), 124);
    assert_status(RUN(tool_path("rrtrace"), program, *way, "glance-first"), 0);
    assert_status(RUN(tool_path("rrreplay"), "trace.zst", "--", program, *way, "read-first"), 0);
  }
}

Test(replay, threads_that_allocate_or_stay_inside_hooks) {
  for (const char *const *way = ARGS("allocates", "stays-reading", "stays-writing"); *way; way++) {
    const struct replay_test test = {.argv = ARGS(program_path("core/lingering"), *way),
                                     .replays = 1};
    const struct recording recording = record_once(&test, "t.zst");
    assert_status(recording.result, 0);
    assert_recording_replays(&test, &recording);
  }
}

Test(replay, a_slow_reader_of_the_output_is_no_divergence) {
  assert_status(RUN(tool_path("rrtrace"), program_path("core/lingering"), "floods"), 0);
  const struct result paged =
      RUN_JOB(.argv = ARGS("bash", "-o", "pipefail", "-c", "\"$0\" trace.zst | (sleep 3; wc -l)",
                           tool_path("rrreplay")),
              .env = ARGS("LIBRR_PATIENCE=2"));
  assert_status(paged, 0);
  assert_stdout_is(paged, "30000\n");
}

Test(replay, through_a_script_and_env) {
  const char *script = write_file("wrapper", "#!/bin/sh\nexec env -i A=1 \"$@\"\n");
  chmod(script, 0700);
  assert_replays(.argv = ARGS(script, program_path("core/nested")));
}

Test(replay, children_of_fork_run_unharmed) {
  assert_replays(.argv = ARGS(program_path("core/forks")), .replays = 1);
  const struct result result = RUN(tool_path("rrtrace"), program_path("core/forks"));
  assert_status(result, 0);
  assert_stderr_has(result, "child processes");
}

Test(replay, the_program_does_not_see_the_runtime_in_its_environment) {
  const struct result result = RUN_JOB(.argv = ARGS(tool_path("rrtrace"), "/usr/bin/env"),
                                       .empty_env = true, .env = ARGS("A=1"));
  assert_stdout_is(result, "A=1\n");
  assert_stdout_is(RUN(tool_path("rrreplay"), "trace.zst"), "A=1\n");
}

Test(replay, no_env_stores_no_environment) {
  assert_status(RUN_JOB(.argv = ARGS(tool_path("rrtrace"), "--no-env", "true"),
                        .env = ARGS("SECRET=hunter2")),
                0);
  assert_status(RUN("sh", "-c", "zstd -dc trace.zst | grep -ac hunter2"), 1);
  assert_status(RUN(tool_path("rrreplay"), "trace.zst"), 0);
}

Test(replay, a_folder_that_has_moved) {
  assert_status(RUN("mkdir", "old"), 0);
  assert_status(RUN("cp", "/bin/echo", "old/prog"), 0);
  assert_status(RUN_JOB(.argv = ARGS(tool_path("rrtrace"), "./prog", "hello"),
                        .directory = scratch_path("old")),
                0);
  assert_status(RUN("mv", "old", "new"), 0);
  assert_stdout_is(
      RUN_JOB(.argv = ARGS(tool_path("rrreplay"), "trace.zst"), .directory = scratch_path("new")),
      "hello\n");
  const struct result elsewhere = RUN(tool_path("rrreplay"), "new/trace.zst");
  assert_status(elsewhere, 127);
  assert_stderr_has(elsewhere, "name it after --");
}

Test(replay, until_fail_keeps_only_the_failing_run) {
  const struct result found = RUN(tool_path("rrtrace"), "--until-fail", "--runs", "5000", "--chaos",
                                  program_path("core/flaky"));
  assert_status(found, 1);
  assert_stdout_is(found, "balance 1\n");
  assert_recording_replays(&(struct replay_test){0}, &(struct recording){"trace.zst", found});
  cr_assert(!file_exists("trace.1.zst"));
}

Test(replay, until_fail_that_never_fails_keeps_nothing) {
  write_file("trace.zst", "precious");
  const struct result result =
      RUN_JOB(.argv = ARGS(tool_path("rrtrace"), "--until-fail", "--runs", "3", "grep", "-q", "x"),
              .input = "x\n");
  assert_status(result, 0);
  assert_stderr_has(result, "no failure in 3 runs");
  cr_assert_str_eq(read_file("trace.zst", NULL), "precious");
}
