#include "inputs/inputs.h"

/* The program asserts what it relies on. Running it directly shows that the kernel agrees. */
static void assert_case_replays(const char *name) {
  const struct replay_test plain = {.argv = CASE("kernel", name), .one_status = true};
  assert_status(RUN_JOB(.argv = plain.argv), 0);
  assert_runs_differ_and_replay(&plain);

  const struct replay_test serial = {
      .argv = plain.argv, .record_options = ARGS("--serial", "--chaos"), .replays = 1};
  const struct recording recording = record_once(&serial, "serial.zst");
  assert_status(recording.result, 0);
  assert_stderr_lacks(recording.result, "not captured");
  assert_recording_replays(&serial, &recording);
}

#define KERNEL_CASE(name)       \
  Test(kernel, name) {          \
    assert_case_replays(#name); \
  }

KERNEL_CASE(file_locks)
KERNEL_CASE(range_locks)
KERNEL_CASE(semaphores)
KERNEL_CASE(posix_queue)
KERNEL_CASE(system_v_queue)
KERNEL_CASE(names)
KERNEL_CASE(growing_file)
KERNEL_CASE(timers)
KERNEL_CASE(cancelled)

Test(kernel, a_wait_for_a_zero_that_does_not_last) {
  const struct result recorded = record_one_of_two("recording", CASE("kernel", "passing_zero"));
  const struct result replay = REPLAY(.cores = 0);
  assert_status(replay, 0);
  assert_stdout_is(replay, recorded.out);
}
