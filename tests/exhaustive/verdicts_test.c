/* The verdict of every entry of rrdemo. */
#include <stdio.h>

#include "exhaustive/exhaust.h"

#define DEMO(...) exhaust(NULL, ARGS(tool_path("rrdemo"), __VA_ARGS__))

static void check_entries(const char *verdict, int status, int expected) {
  int count = 0;
  for (char *line = strtok(RUN(tool_path("rrdemo"), "--list").out, "\n"); line;
       line = strtok(NULL, "\n")) {
    char name[32], listed[16];
    cr_assert_eq(sscanf(line, "%31s %15s", name, listed), 2);
    if (strcmp(listed, verdict) != 0) continue;
    count++;
    const struct result search =
        strcmp(verdict, "starvation") ? DEMO(name) : DEMO(name, "--rounds", "0");
    if (status) {
      assert_finds(search, verdict, status);
    } else {
      assert_complete(search);
    }
  }
  cr_assert_eq(count, expected);
}

Test(verdicts, ok) {
  check_entries("ok", 0, 28);
}

Test(verdicts, failure) {
  check_entries("failure", 1, 6);
}

Test(verdicts, exclusion) {
  check_entries("exclusion", 134, 4);
}

Test(verdicts, deadlock) {
  check_entries("deadlock", 124, 7);
}

Test(verdicts, livelock) {
  check_entries("livelock", 124, 5);
}

Test(verdicts, starvation) {
  check_entries("starvation", 124, 8);
}

Test(verdicts, endless_fair_locks_are_complete) {
  for (const char *const *name = ARGS("peterson", "ticket", "exchange-bounded", "monitor-hoare");
       *name; name++)
    assert_complete(DEMO(*name, "--rounds", "0"));
}

Test(verdicts, a_graver_fault_goes_before_starvation) {
  assert_finds(DEMO("flaky", "--rounds", "0"), "livelock", 124);
  assert_finds(DEMO("bakery-overflow", "--rounds", "0"), "exclusion", 134);
}

Test(verdicts, a_find_has_the_fewest_preemptions) {
  cr_assert_eq(field_number(DEMO("stack-aba"), "preemptions"), 2);
}

Test(verdicts, a_search_that_is_cut_short_says_what_it_covered) {
  const struct result search =
      exhaust(ARGS("--runs", "30"), ARGS(tool_path("rrdemo"), "bakery", "--rounds", "0"));
  assert_status(search, 0);
  cr_assert_not(field_number(search, "complete"));
  assert_stderr_has(search, "covered ");
  assert_stderr_has(search, "every schedule");
}
