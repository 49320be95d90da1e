#include <stdlib.h>

#include "check/findings.h"
#include "support/memory.h"

static const char *build(const char *compiler, const char *source, const char *output,
                         const char *option) {
  assert_status(RUN(compiler, option, "-O1", "-I", source_path("tests/programs"), "-I",
                    source_path("include"), "-o", output, "-pthread",
                    source_path(format_text("tests/programs/check/%s", source)),
                    strchr(compiler, '/') ? "-w" : "-fsanitize=thread"),
                0);
  return scratch_path(output);
}

static const char *expected_kinds(const char *scenario) {
  if (strncmp(scenario, "faulty", strlen("faulty")) == 0) return "heap ";
  return strncmp(scenario, "racy", strlen("racy")) == 0 ? "race " : "";
}

/* Each of ThreadSanitizer's reports ends in "SUMMARY: ThreadSanitizer: data race FILE:LINE in F".
 * It needs a fixed layout where the kernel randomises more bits than it knows of. */
static void assert_covers_sanitizer(const char *sanitized, const char *scenario,
                                    const struct checked *checked) {
  const struct result run = RUN("setarch", "-R", sanitized, scenario);
  cr_assert(run.status == 0 || strstr(run.err, "SUMMARY:"), "%s", run.report);
  for (const char *at = run.err; (at = strstr(at, "SUMMARY:")); at++) {
    const char *summary = format_text("%.*s", (int)strcspn(at, "\n"), at);
    const char *file = strstr(summary, "/programs/check/");
    cr_assert(*kinds_of(checked), "%s: missed %s", scenario, summary);
    if (file)
      assert_stdout_has(checked->run,
                        format_text("\"line\": %ld,", strtol(strchr(file, ':') + 1, NULL, 10)));
  }
}

static void check_all(const char *program, const char *sanitized) {
  char *names = RUN(program).out;
  cr_assert(*names);
  for (const char *name = NULL; *(name = strsep(&names, "\n"));) {
    const struct checked checked = check_scenario(program, name, NULL);
    cr_expect_str_eq(kinds_of(&checked), expected_kinds(name), "%s\n%s", name, checked.run.report);
    assert_stderr_lacks(checked.run, "not built with rrcc");
    if (sanitized && *expected_kinds(name)) assert_covers_sanitizer(sanitized, name, &checked);
  }
}

Test(races, finds_all_that_the_sanitizer_does_and_nothing_in_race_free_code) {
  check_all(build(tool_path("rrcc"), "races.c", "ours", "-g"),
            build("gcc", "races.c", "theirs", "-g"));
}

Test(races, knows_the_synchronisation_of_the_cxx_library) {
  const char *program = build(tool_path("rrc++"), "races_cxx.cpp", "ours", "-g");
  check_all(program, build("g++", "races_cxx.cpp", "theirs", "-g"));
  const struct checked checked = check_scenario(program, "racy_method", NULL);
  cr_assert_str_eq(text_at(&checked, "stacks/0/frames/0/function"), "shop::Basket::add(int)");
  cr_assert(strstr(text_at(&checked, "summary"), "allocated in shop::Basket::Basket()"));
  const struct result text = RUN(tool_path("rrcheck"), "t");
  assert_stdout_has(text, "#0 shop::Basket::add(int) at ");
  assert_stdout_lacks(text, "_M_run"); /* how std::thread starts its function */
}

Test(races, takes_wrapped_variables_and_fences_as_synchronisation) {
  check_all(build(tool_path("rrcc"), "wrapped_races.c", "ours", "-g"), NULL);
}

Test(races, takes_no_order_from_the_turns_of_a_serial_trace) {
  setenv("LIBRR_CC", "clang", true);
  const char *program = build(tool_path("rrcc"), "races.c", "ours", "-g");
  for (const char *const *name = ARGS("racy_counter", "racy_despite_output", "racy_under_read_lock",
                                      "mutex", "atomic_lock", "pipe");
       *name; name++) {
    const struct checked checked = check_scenario(program, *name, "--serial");
    cr_expect_str_eq(kinds_of(&checked), expected_kinds(*name), "%s\n%s", *name,
                     checked.run.report);
  }
}

Test(races, gives_both_stacks_the_variable_and_the_locks) {
  const char *program = build(tool_path("rrcc"), "races.c", "ours", "-g");
  struct checked checked = check_scenario(program, "racy_different_locks", NULL);
  cr_assert_str_eq(text_at(&checked, "variable"), "counter");
  for (int side = 0; side < 2; side++) {
    const char *lock = text_at(&checked, format_text("stacks/%d/locks/0/name", side));
    cr_assert_str_eq(text_at(&checked, format_text("stacks/%d/frames/0/function", side)), "bump");
    cr_assert_str_eq(text_at(&checked, format_text("stacks/%d/frames/2/function", side)),
                     format_text("bump_%s", lock));
  }
  cr_assert_str_neq(text_at(&checked, "stacks/0/locks/0/name"),
                    text_at(&checked, "stacks/1/locks/0/name"));

  checked = check_scenario(program, "racy_member", NULL);
  cr_assert_str_eq(text_at(&checked, "variable"), "statistics.misses");
  checked = check_scenario(program, "racy_heap", NULL);
  cr_assert_str_eq(text_at(&checked, "allocations/0/frames/0/function"), "make_block");
  checked = check_scenario(program, "racy_stack", NULL);
  cr_assert_str_eq(text_at(&checked, "summary"),
                   "data race on local[2], in the frame of share_a_local on the stack of thread 1");
}

Test(races, is_readable_without_debug_information) {
  const char *program = build(tool_path("rrcc"), "races.c", "ours", "-g0");
  check_scenario(program, "racy_counter", NULL);
  struct result run = RUN(tool_path("rrcheck"), "t");
  assert_stdout_has(run, "race: data race on counter\n");
  assert_stdout_has(run, "#1 bump_often in ");

  assert_status(RUN("strip", program), 0);
  run = RUN(tool_path("rrcheck"), "t");
  assert_stdout_has(run, "data race on ours+0x");
  assert_stdout_has(run, "/ours+0x");
  assert_stdout_has(run, "\n1 finding\n");
}
