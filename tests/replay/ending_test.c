#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "harness/harness.h"
#include "support/memory.h"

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

Test(ending, sigkill) {
  const struct process process = start_endless_recording();
  const pid_t program = child_of(process.pid);
  cr_assert(program > 0);
  kill(program, SIGKILL);
  assert_killed_run_replays(process, SIGKILL);
}

Test(ending, an_interruption_is_passed_on) {
  const struct process process = start_endless_recording();
  kill(process.pid, SIGINT);
  assert_killed_run_replays(process, SIGINT);
}

static bool is_running(pid_t process) {
  const char *state = strrchr(RUN("cat", format_text("/proc/%d/stat", process)).out, ')');
  return state && state[2] != 'Z';
}

Test(ending, the_launcher_is_killed, .timeout = 120) {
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

Test(ending, timeout) {
  const struct replay_test test = {.argv = ARGS(program_path("core/endings"), "never"),
                                   .record_options = ARGS("--timeout", "0.1")};
  assert_status(record_once(&test, "t.zst").result, 124);
  const struct result replay = RUN(tool_path("rrreplay"), "-o", "again.zst", "t.zst");
  assert_status(replay, 124);
  assert_stderr_has(replay, "timeout");
  assert_status(RUN(tool_path("rrdiff"), "t.zst", "again.zst"), 0);
}
