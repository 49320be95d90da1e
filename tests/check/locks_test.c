#include "check/findings.h"
#include "support/memory.h"

static struct checked check(const char *scenario) {
  return check_scenario(program_path("check/locks"), scenario, NULL);
}

static void expect_kinds(const char *kinds, const char *const *scenarios) {
  for (; *scenarios; scenarios++) {
    const struct checked checked = check(*scenarios);
    cr_expect_str_eq(kinds_of(&checked), kinds, "%s\n%s", *scenarios, checked.run.report);
  }
}

Test(lock_order, finds_each_cycle_once) {
  expect_kinds("lock-order ", ARGS("inverted", "three", "half_gated", "gated_by_readers",
                                   "readers_and_writers", "accounts"));
  expect_kinds("lock-order lock-order ", ARGS("two_cycles"));
}

Test(lock_order, finds_none_that_cannot_deadlock) {
  expect_kinds("", ARGS("ordered", "one_thread", "gated", "gated_by_a_writer", "try", "timed",
                        "reentry", "readers"));
}

Test(lock_order, names_the_locks_and_where_each_was_taken) {
  struct checked checked = check("three");
  cr_assert(strstr(text_at(&checked, "summary"), "a -> b -> c -> a"));
  cr_assert_str_eq(text_at(&checked, "stacks/5/frames/0/function"), "nest");
  cr_assert_str_eq(text_at(&checked, "stacks/5/frames/1/function"), "ca");
  checked = check("accounts");
  cr_assert_str_eq(text_at(&checked, "allocations/0/frames/0/function"), "prepare");
}

Test(deadlock, gives_the_cycle_and_no_lock_order_finding_beside_it) {
  const struct checked checked = check("deadlock");
  cr_assert_str_eq(kinds_of(&checked), "deadlock ");
  cr_assert_str_eq(text_at(&checked, "stacks/0/action"), "waits to lock mutex b, held by thread 2");
  cr_assert_str_eq(text_at(&checked, "stacks/1/action"), "waits to lock mutex a, held by thread 1");
  cr_assert_str_eq(text_at(&checked, "stacks/1/locks/0/frames/0/function"), "stuck_ba");
}

Test(deadlock, explains_readers_a_thread_alone_and_a_lost_signal) {
  const char *const cases[][2] = {{"deadlock_of_readers", "2 threads wait for each other"},
                                  {"relock", "thread 1 waits for itself"},
                                  {"lost_signal", "waits on condition never"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const struct checked checked = check(cases[i][0]);
    cr_assert_str_eq(kinds_of(&checked), "deadlock ");
    assert_stdout_has(checked.run, cases[i][1]);
  }
}

Test(faults, shows_everyone_in_a_crowded_section) {
  const struct checked checked = check("crowd");
  cr_assert_str_eq(kinds_of(&checked), "exclusion ");
  cr_assert_str_eq(text_at(&checked, "variable"), "lift");
  cr_assert_str_eq(text_at(&checked, "stacks/0/frames/0/function"), "crowd_in");
  cr_assert_str_eq(text_at(&checked, "stacks/1/frames/0/function"), "crowd_in");
}

Test(faults, finds_heap_faults_in_a_recording_and_in_the_trace_of_a_search) {
  const char *const cases[][2] = {{"double_free", "double free"}, {"freed_lock", "use after free"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const struct checked recorded = check(cases[i][0]);
    assert_status(
        RUN(tool_path("rrexplore"), "-o", "found", program_path("check/locks"), cases[i][0]), 1);
    const struct checked both[] = {recorded, check_file("found")};
    for (size_t j = 0; j < 2; j++) {
      cr_assert_str_eq(kinds_of(&both[j]), "heap ", "%s", both[j].run.report);
      cr_assert(strstr(text_at(&both[j], "summary"), cases[i][1]));
      cr_assert_str_eq(text_at(&both[j], "stacks/0/action"), "frees the block");
      cr_assert_str_eq(text_at(&both[j], "allocations/0/frames/0/function"), "prepare");
    }
  }
}

Test(rrcheck, says_what_it_runs_and_cannot_see_and_keeps_the_output_apart) {
  const struct checked checked = check_scenario(program_path("lost_update"), "2", NULL);
  cr_assert_str_eq(kinds_of(&checked), "");
  const struct result run = RUN(tool_path("rrcheck"), "t");
  assert_stdout_is(run, "no findings\n");
  assert_stderr_has(run, format_text("running %s", program_path("lost_update")));
  assert_stderr_has(run, "not built with rrcc");
  assert_stderr_has(RUN(tool_path("rrcheck"), "--show-output", "t"), " of 200000");
}

Test(rrcheck, is_in_trouble_without_a_faithful_replay) {
  check("ordered");
  const char *rrcheck = tool_path("rrcheck");
  const struct result runs[] = {RUN(rrcheck), RUN(rrcheck, "missing"),
                                RUN(rrcheck, write_file("text", "no trace")),
                                RUN(rrcheck, "t", "--", "./missing"),
                                RUN(rrcheck, "t", "--", program_path("check/locks"), "three")};
  for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
    assert_status(runs[i], 2);
    assert_stdout_is(runs[i], "");
  }
  assert_stderr_has(runs[4], "diverged");
}
