/* rrexplore --graph. */
#include "exhaustive/exhaust.h"

static char *draw(int status, const char *const *command) {
  assert_status(exhaust(ARGS("--graph", "states.dot"), command), status);
  return read_file("states.dot", NULL);
}

static int count(const char *text, const char *part) {
  int found = 0;
  for (; (text = strstr(text, part)); text++) found++;
  return found;
}

Test(diagram, shows_values_positions_and_both_ends) {
  const char *dot = draw(1, ARGS(tool_path("rrdemo"), "counter-race"));
  cr_assert_eq(count(dot, "initial -> s0"), 1, "%s", dot);
  cr_assert_eq(count(dot, "peripheries=2"), 2, "%s", dot);
  cr_assert_eq(count(dot, "fillcolor"), 1, "%s", dot);
  cr_assert_eq(count(dot, "counter = 1\\nfailed = 1\\nfailure"), 1, "%s", dot);
  cr_assert_eq(count(dot, "counter = 2\\nfailed = 0\\nok"), 1, "%s", dot);
  /* Before, between and after the two steps of each thread, with what it has read. */
  cr_assert_eq(count(dot, "2: write counter"), 4, "%s", dot);
  cr_assert_gt(count(dot, "thread 1 at counter_race.c:"), 0, "%s", dot);
}

Test(diagram, marks_a_cycle_that_starves) {
  const char *dot = draw(1, ARGS(tool_path("rrdemo"), "tas", "--rounds", "0"));
  cr_assert_gt(count(dot, "penwidth"), 2, "%s", dot);
  cr_assert_eq(count(dot, "peripheries"), 0, "%s", dot);
}

Test(diagram, a_name_stays_text) {
  const char *dot = draw(0, ARGS(program_path("exhaustive/hidden"), "global", "safe"));
  cr_assert_gt(count(dot, "a \\\"b\\\" \\\\N\\\\n&amp;lt; = 2"), 0, "%s", dot);
}

Test(diagram, a_bad_path_is_refused_before_the_search) {
  const struct result search = exhaust(ARGS("--graph", "missing/states.dot"),
                                       ARGS(tool_path("rrdemo"), "bakery", "--rounds", "0"));
  assert_status(search, 2);
  assert_stderr_has(search, "missing/states.dot");
}
