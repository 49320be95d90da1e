/* These drive the real gdb. */
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/harness.h"
#include "launch/process.h"
#include "support/memory.h"
#include "trace/cursor.h"

static struct result recorded;

static void record(void) {
  recorded = RUN(tool_path("rrtrace"), "-o", "t", program_path("check/turns"));
  assert_status(recorded, 0);
}

/* Separate debug information for libc, where it is installed, only makes gdb slow. */
static struct result debug(const char *commands, const char *const *arguments) {
  write_file("commands",
             format_text("directory %s\n%s", source_path("tests/programs/check"), commands));
  const char *const *start =
      ARGS(tool_path("rrreplay"), "--gdb", "--gdb-arg", "-batch", "--gdb-arg", "-nx", "--gdb-arg",
           "-iex=set debug-file-directory", "--gdb-arg", "-x=commands");
  return RUN_JOB(.argv = join_args(start, arguments));
}

static size_t occurrences(const char *text, const char *part) {
  size_t count = 0;
  for (; (text = strstr(text, part)); text++) count++;
  return count;
}

static const char *recorded_history(void) {
  return format_text("%.8s", recorded.out + strlen("history "));
}

static uint64_t number_of_lock(uint32_t thread, int which) {
  struct error error;
  struct cursor *cursor = cursor_open(trace_open(scratch_path("t"), &error), thread);
  while (cursor_next(cursor, &error) == NEXT_FOUND)
    if (cursor->event.kind == EVENT_LOCK && !--which) break;
  return cursor->number;
}

TestSuite(gdb, .init = record);

Test(gdb, every_run_is_the_recorded_one_even_after_one_was_cut_off) {
  const struct result run = debug("run\nbreak append\nrun\ncontinue\ndelete\nrun\n", ARGS("t"));
  assert_status(run, 0);
  cr_assert_eq(occurrences(run.out, recorded.out), 2, "%s", run.report);
  assert_stderr_lacks(run, "diverged");
}

Test(gdb, a_run_that_the_user_abandons_has_not_diverged) {
  const struct result run = debug("break append\nrun\n", ARGS("t"));
  assert_status(run, 0);
  assert_stderr_lacks(run, "diverged");
}

Test(gdb, other_output_is_a_divergence) {
  const struct result run = debug("tbreak append\nrun\nset var history = 9\ncontinue\n", ARGS("t"));
  assert_status(run, 123);
  assert_stderr_has(run, "the output on stdout differs");
}

static bool kernel_tells_statuses(void) {
  const pid_t child = fork();
  if (!child) _exit(0);
  const int pidfd = (int)syscall(SYS_pidfd_open, child, 0);
  int status = 0;
  waitpid(child, NULL, 0);
  return process_wait_status(pidfd, &status);
}

Test(gdb, another_exit_status_is_a_divergence) {
  if (!kernel_tells_statuses()) cr_skip_test("it takes Linux 6.15");
  const struct result run = debug("tbreak append\nrun\nset var status = 3\ncontinue\n", ARGS("t"));
  assert_status(run, 123);
  assert_stderr_has(run, "actual:   exited with status 3");
}

/* A software watchpoint may see several writes of another thread as one. */
Test(gdb, a_watchpoint_sees_only_values_of_the_recorded_run) {
  const struct result run =
      debug("tbreak append\nrun\nwatch history\ncontinue\ncontinue\ndelete\ncontinue\n", ARGS("t"));
  static const char label[] = "New value = ";
  assert_stdout_has(run, label);
  for (const char *at = run.out; (at = strstr(at, label));) {
    at += strlen(label);
    cr_assert(!strncmp(at, recorded_history(), strcspn(at, "\n")), "%s", run.report);
  }
  assert_stdout_has(run, recorded.out);
}

Test(gdb, stepping_over_waits_and_a_long_pause_change_nothing) {
  const struct result run =
      RUN_JOB(.env = ARGS("LIBRR_PATIENCE=1"),
              .argv = ARGS(tool_path("rrreplay"), "--gdb", "--gdb-arg=-batch", "--gdb-arg=-nx",
                           "--gdb-arg=-ex=tbreak work", "--gdb-arg=-ex=run",
                           "--gdb-arg=-ex=shell sleep 1.5", "--gdb-arg=-ex=next 6",
                           "--gdb-arg=-ex=continue", "t"));
  assert_status(run, 0);
  assert_stdout_has(run, recorded.out);
}

Test(gdb, step_passes_over_the_runtime) {
  const struct result run = debug("tbreak append\nrun\nstep\nframe\ncontinue\n", ARGS("t"));
  assert_stdout_has(run, "history = history * 10 + digit;");
  assert_stdout_lacks(run, "librr/intercept");
  assert_stdout_has(run, recorded.out);
}

Test(gdb, stops_before_an_event_in_the_frame_that_makes_it) {
  const char *event = format_text("2:%lu", (unsigned long)number_of_lock(2, 3));
  const struct result run = debug("print history\nnext\ncontinue\n", ARGS("--stop-at", event, "t"));
  const char *history = recorded_history(), *third = strchr(strchr(history, '2') + 1, '2');
  third = strchr(third + 1, '2');
  assert_stdout_has(run, "in append (digit=2)");
  assert_stdout_has(run, "history = history * 10 + digit;");
  assert_stdout_has(run, format_text("$1 = %.*s\n", (int)(third - history), history));
  assert_stdout_has(run, recorded.out);
}

Test(gdb, a_deadlock_stops_in_the_thread_that_waits) {
  assert_status(RUN(tool_path("rrtrace"), "-o", "d", program_path("check/turns"), "deadlock"), 124);
  const struct result run = debug("run\nprint history\n", ARGS("d"));
  assert_stderr_has(run, "deadlock");
  assert_stdout_has(run, "pthread_mutex_lock(&lock);");
  assert_stdout_has(run, "$1 = 0");
}

Test(gdb, a_divergence_stops_where_it_happens) {
  const struct result run =
      debug("run\nprint argc\n", ARGS("t", "--", program_path("check/turns"), "deadlock"));
  assert_status(run, 123);
  assert_stderr_has(run, "diverged");
  assert_stdout_has(run, "if (argc > 1) pthread_mutex_lock(&lock);");
}

Test(gdb, follows_exec_in_every_run) {
  const struct result wrapped =
      RUN(tool_path("rrtrace"), "-o", "e", "env", "A=b", program_path("check/turns"));
  const struct result run = debug("break work\nrun\nrun\ndelete\ncontinue\n", ARGS("e"));
  cr_assert_eq(occurrences(run.out, "hit Breakpoint"), 2, "%s", run.report);
  assert_stdout_has(run, wrapped.out);
}

Test(gdb, refuses_what_it_cannot_do) {
  const char *const cases[][2] = {{"9:1", "no thread 9"},
                                  {"1:999", "no event 999"},
                                  {"1:0", "THREAD:EVENT"},
                                  {"1", "THREAD:EVENT"},
                                  {"1:-2", "THREAD:EVENT"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const struct result run = debug("", ARGS("--stop-at", cases[i][0], "t"));
    assert_status(run, 125);
    assert_stderr_has(run, cases[i][1]);
  }
  assert_stderr_has(RUN(tool_path("rrreplay"), "--stop-at", "1:1", "t"), "need --gdb");
  assert_stderr_has(RUN_JOB(.argv = ARGS(tool_path("rrreplay"), "--gdb", "t"),
                            .env = ARGS("LIBRR_GDB=no-such-gdb")),
                    "install gdb");
}
