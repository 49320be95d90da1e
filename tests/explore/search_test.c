/* rrexplore's options, messages and story. */
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "explore/explore.h"

static const char *oddities(void) {
  return program_path("serial/oddities");
}

static size_t count_of(const char *text, const char *part) {
  size_t count = 0;
  for (; (text = strstr(text, part)); text++) count++;
  return count;
}

Test(search, tells_the_story_and_shows_one_run) {
  const struct result result =
      RUN(tool_path("rrexplore"), "--seed", "1", program_path("bugs/atomicity"));
  assert_status(result, 1);
  assert_stdout_is(result, "balance -30\n");
  assert_stderr_has(result, "1 preemption");
  assert_stderr_has(result, "lock account");
  assert_stderr_has(result, "withdraw at atomicity.c:10");
  cr_assert_eq(count_of(result.err, "preempted"), 1, "%s", result.report);
  assert_stderr_has(result, "rrreplay trace.zst");
  assert_stdout_is(RUN(tool_path("rrreplay"), "trace.zst"), "balance -30\n");

  write_file("trace.zst", "earlier");
  assert_status(RUN(tool_path("rrexplore"), program_path("bugs/atomicity")), 1);
  cr_assert_str_eq(read_file("trace.1.zst", NULL), "earlier");
}

Test(search, a_seed_repeats_it_with_any_number_of_jobs) {
  enum { RUNS_TO_SHARE = 12 }; /* the first few batches are too small for a second job */
  const char *program = program_path("bugs/lock_cycle");
  char seed[] = "0";
  struct explored one;
  do {
    cr_assert_lt(seed[0]++, '9', "every search was too short");
    one = EXPLORE("--no-shrink", "--seed", seed, "--jobs", "1", program);
  } while (number_in(one, "runs") < RUNS_TO_SHARE);
  const struct explored three = EXPLORE("--no-shrink", "--seed", seed, "--jobs", "3", program);
  const struct explored other = EXPLORE("--no-shrink", "--seed", "0", program);
  cr_assert_eq(number_in(one, "runs"), number_in(three, "runs"));
  const json_t *story = json_object_get(one.json, "story");
  cr_assert(json_equal(story, json_object_get(three.json, "story")));
  cr_assert(!json_equal(story, json_object_get(other.json, "story")));
}

Test(search, each_strategy_finds_a_bug) {
  const char *const *names = ARGS("random", "pct", "pos", "conflict");
  for (const char *const *name = names; *name; name++) {
    const struct explored explored =
        EXPLORE("--no-shrink", "--strategy", *name, program_path("bugs/atomicity"));
    assert_verdict(explored, "failure");
    cr_assert_str_eq(json_string_value(json_object_get(explored.json, "found_by")), *name);
  }
}

Test(search, says_that_no_thread_starts) {
  const struct explored explored = EXPLORE(oddities(), "alone");
  assert_verdict(explored, "ok");
  assert_stderr_has(explored.result, "starts no thread");
  cr_assert(flag_in(explored, "complete") && number_in(explored, "runs") == 1);
  cr_assert(!file_exists("found.zst"));
}

Test(search, says_that_every_schedule_fails) {
  const struct explored explored = EXPLORE(oddities(), "always_fails");
  assert_verdict(explored, "failure");
  assert_stderr_has(explored.result, "fails on every schedule");
  assert_stderr_has(EXPLORE("--exhaustive", oddities(), "always_fails").result,
                    "fails on every schedule");
  assert_verdict(EXPLORE("--runs", "20", "--expect-status", "3", oddities(), "always_fails"), "ok");
}

Test(search, says_that_one_schedule_gives_two_runs) {
  const struct explored explored = EXPLORE("--runs", "5", oddities(), "remembers");
  assert_verdict(explored, "ok");
  assert_stderr_has(explored.result, "behaves differently under one schedule");
}

Test(search, every_run_reads_the_same_input) {
  const struct explored explored =
      explore_with((struct job){.argv = ARGS(oddities(), "needs_input"), .input = "go\n"});
  assert_verdict(explored, "failure");
  cr_assert_eq(number_in(explored, "status"), 1);
  assert_stderr_has(explored.result, "thread 2 came first");
  assert_find_replays(explored);
}

Test(search, no_run_sees_what_another_left_in_memory) {
  for (const char *const *extra = ARGS("none", "file", "relocated", "hole"); *extra; extra++) {
    const struct explored explored = EXPLORE("--runs", "8", program_path("serial/litter"), *extra);
    assert_verdict(explored, "ok");
    cr_assert(!flag_in(explored, "nondeterministic"), "%s", explored.result.report);
  }
}

Test(search, goes_through_a_wrapper_script) {
  const struct explored explored =
      EXPLORE("sh", "-c", "exec \"$0\"", program_path("bugs/lost_wake_up"));
  assert_verdict(explored, "deadlock");
  assert_find_replays(explored);
}

Test(search, stall_keeps_a_watchdog_quiet) {
  const struct explored explored = EXPLORE(oddities(), "watchdog");
  assert_verdict(explored, "failure");
  assert_stderr_has(explored.result, "sleep for 60 s, while others stand still");
  assert_verdict(EXPLORE("--runs", "40", "--stall", "59", oddities(), "watchdog"), "ok");
}

Test(search, a_run_that_only_yields_is_a_livelock) {
  const struct explored explored = EXPLORE("--timeout", "0.5", oddities(), "yields");
  assert_verdict(explored, "livelock");
  assert_find_replays(explored);
}

Test(search, a_run_that_hangs_in_the_kernel_times_out) {
  const struct explored explored = EXPLORE("--timeout", "0.5", oddities(), "hangs");
  assert_verdict(explored, "timeout");
  assert_find_replays(explored);
}

Test(search, tells_exclusion_from_other_failures) {
  const struct explored explored = EXPLORE(tool_path("rrdemo"), "check-then-set");
  assert_verdict(explored, "exclusion");
  assert_stderr_has(explored.result, "which makes 2 inside");
  assert_find_replays(explored);
}

Test(search, an_endless_run_that_makes_progress_is_no_failure) {
  const struct explored explored =
      EXPLORE("--timeout", "1", "--runs", "4", tool_path("rrdemo"), "ticket", "--rounds", "0");
  assert_verdict(explored, "ok");
  assert_stderr_has(explored.result, "does not end but makes progress");
}

Test(search, stops_at_its_time) {
  assert_verdict(EXPLORE("--time", "0.2", program_path("bugs/atomicity"), "fixed"), "ok");
}

Test(search, leaves_no_process_for_another_to_reap) {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  assert_verdict(EXPLORE("--runs", "30", program_path("bugs/atomicity"), "fixed"), "ok");
  cr_assert_eq(waitpid(-1, NULL, WNOHANG), -1);
}

Test(search, stops_well_on_ctrl_c) {
  const struct process process = start_job((struct job){
      .argv = ARGS(tool_path("rrexplore"), "--json", "--time", "1h", oddities(), "remembers")});
  while (!file_exists("runs")) usleep(1000);
  kill(-process.pid, SIGINT);
  const struct result result = finish_job(process);
  assert_status(result, 0);
  assert_stderr_has(result, "interrupted");
  assert_stdout_has(result, "\"interrupted\": true");
}

Test(search, refuses_what_it_cannot_do) {
  const char *tool = tool_path("rrexplore");
  const struct {
    struct result result;
    const char *cause;
  } cases[] = {
      {RUN(tool, "./missing"), "not found"},
      {RUN(tool, "-o", "no/folder.zst", oddities(), "alone"), "cannot write no/folder.zst"},
      {RUN(tool, "--strategy", "best", oddities(), "alone"), "best"},
      {RUN(tool, "--exhaustive", "--strategy", "pos", oddities(), "alone"), "takes no --strategy"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    assert_status(cases[i].result, 2);
    assert_stderr_has(cases[i].result, cases[i].cause);
  }
}
