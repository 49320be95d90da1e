/* Signals from outside, to the program and to the launcher. */
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include "harness/harness.h"
#include "support/memory.h"

static struct process start_endless_recording(void) {
  const struct process process = start_job(
      (struct job){.argv = ARGS(tool_path("rrtrace"), program_path("core/endings"), "never")});
  for (size_t printed = 0; !printed; usleep(1000)) free(read_descriptor(process.out, &printed));
  return process;
}

static pid_t child_of(pid_t parent) {
  const char *list = format_text("/proc/%d/task/%d/children", parent, parent);
  return (pid_t)strtol(RUN("cat", list).out, NULL, 10);
}

static void assert_killed_run_replays(struct process process, int signal) {
  const struct recording recording = {"trace.zst", finish_job(process)};
  assert_status(recording.result, 128 + signal);
  assert_stdout_has(RUN(tool_path("rrshow"), "--json", "trace.zst"), "\"complete\": true");
  assert_recording_replays(&(struct replay_test){.replays = 1}, &recording);
}

Test(killing, sigkill) {
  const struct process process = start_endless_recording();
  const pid_t program = child_of(process.pid);
  cr_assert(program > 0);
  kill(program, SIGKILL);
  assert_killed_run_replays(process, SIGKILL);
}

Test(killing, an_interruption_is_passed_on) {
  const struct process process = start_endless_recording();
  kill(process.pid, SIGINT);
  assert_killed_run_replays(process, SIGINT);
}

static bool is_running(pid_t process) {
  const char *state = strrchr(RUN("cat", format_text("/proc/%d/stat", process)).out, ')');
  return state && state[2] != 'Z';
}

Test(killing, the_launcher_is_killed, .timeout = 120) {
  const struct process process = start_endless_recording();
  const pid_t program = child_of(process.pid);
  while (!file_exists("trace.zst")) usleep(1000);
  kill(process.pid, SIGKILL);
  while (is_running(program)) usleep(1000);
  finish_job(process);
  assert_stdout_has(RUN(tool_path("rrshow"), "--json", "trace.zst"), "\"complete\": false");
  const struct result replay = RUN(tool_path("rrreplay"), "trace.zst");
  assert_status(replay, 125);
  assert_stderr_has(replay, "cut short");
}

static void assert_nothing_is_left_of(pid_t launcher, pid_t program) {
  while (program && is_running(program)) usleep(1000);
  /* The last thread of a process may still be letting go of its memory. */
  while (RUN("awk", format_text("$5 == %d { exit 1 }", launcher), "/proc/sysvipc/shm").status)
    usleep(1000);
  assert_stdout_is(RUN("find", ".", "-type", "f", "!", "-name", "trace.zst"), "");
}

Test(killing, either_at_any_moment, .timeout = 300) {
  uint64_t random = 1;
  for (int round = 0; round < 12; round++) {
    random = random * 6364136223846793005U + 1442695040888963407U;
    const struct process process = start_job(
        (struct job){.argv = ARGS(tool_path("rrtrace"), program_path("core/endings"), "never")});
    usleep((useconds_t)(random >> 32) % (100U << round));
    const pid_t program = child_of(process.pid);
    kill(round % 2 && program ? program : process.pid, SIGKILL);
    finish_job(process);
    assert_nothing_is_left_of(process.pid, program);
    if (!file_exists("trace.zst")) continue;
    const struct result summary = RUN(tool_path("rrshow"), "--json", "trace.zst");
    assert_status(summary, 0);
    const bool complete = strstr(summary.out, "\"complete\": true");
    assert_status(RUN(tool_path("rrreplay"), "trace.zst"), complete ? 128 + SIGKILL : 125);
    unlink(scratch_path("trace.zst"));
  }
}
