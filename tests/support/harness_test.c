#include <signal.h>

#include "harness/harness.h"
#include "support/memory.h"

Test(harness, captures_both_streams_and_the_status) {
  const struct result result =
      RUN_JOB(.argv = ARGS("sh", "-c", "cat; echo warning >&2; exit 3"), .input = "typed");
  assert_status(result, 3);
  assert_stdout_is(result, "typed");
  assert_stderr_is(result, "warning\n");
}

Test(harness, reports_a_signal) {
  const struct result result = RUN("sh", "-c", "kill -TERM $$");
  assert_status(result, 128 + SIGTERM);
  cr_assert_eq(result.signal, SIGTERM);
}

Test(harness, changes_the_environment) {
  const struct result result = RUN_JOB(.argv = ARGS("env"), .env = ARGS("COLOUR=red", "PATH"));
  assert_stdout_has(result, "COLOUR=red\n");
  assert_stdout_lacks(result, "\nPATH=");
  assert_stdout_lacks(result, "BXFI_MAP");
  assert_stdout_is(RUN_JOB(.argv = ARGS("env"), .env = ARGS("A=1"), .empty_env = true), "A=1\n");
}

Test(harness, runs_in_the_scratch_directory) {
  write_file("note", "kept");
  assert_stdout_is(RUN("cat", "note"), "kept");
  assert_stdout_is(RUN("pwd", "-P"), format_text("%s\n", scratch_directory()));
}

Test(harness, pins_to_one_core) {
  assert_stdout_is(RUN_JOB(.argv = ARGS("nproc"), .empty_env = true, .cores = 1), "1\n");
}

Test(harness, keeps_large_output_whole) {
  cr_assert_eq(RUN("head", "-c", "1000000", "/dev/zero").out_size, 1000000);
}
