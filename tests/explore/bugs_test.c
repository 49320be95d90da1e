/* The default search finds each plain pthread bug and shrinks it to the fewest preemptions that it
 * needs, and finds nothing in its correct twin. */
#include "explore/explore.h"

static void check_bug(const char *path, const char *verdict, int preemptions, int quick_runs) {
  const char *program = program_path(path);
  const struct explored broken = EXPLORE("--runs", "2000", program);
  assert_verdict(broken, verdict);
  cr_assert_eq(number_in(broken, "preemptions"), preemptions, "%s", broken.result.report);
  cr_assert(!flag_in(broken, "nondeterministic") && !flag_in(broken, "always_fails"), "%s",
            broken.result.report);
  assert_find_replays(broken);

  const struct explored fixed = EXPLORE("--runs", effort_text(quick_runs, 2000), program, "fixed");
  assert_verdict(fixed, "ok");
  cr_assert_eq(number_in(fixed, "runs"), effort(quick_runs, 2000));
  cr_assert(!flag_in(fixed, "nondeterministic") && !flag_in(fixed, "complete"), "%s",
            fixed.result.report);
}

#define BUG(name, verdict, preemptions, quick_runs)             \
  Test(bugs, name) {                                            \
    check_bug("bugs/" #name, verdict, preemptions, quick_runs); \
  }

BUG(atomicity, "failure", 1, 20)
BUG(order, "failure", 1, 20)
BUG(lost_wake_up, "deadlock", 1, 20)
BUG(lock_cycle, "deadlock", 1, 20)
BUG(three_deep, "failure", 3, 20)
BUG(hundred_threads, "failure", 1, 8)
BUG(stolen_item, "failure", 1, 20)
BUG(wrong_waiter, "deadlock", 0, 20)
BUG(timeout, "failure", 1, 20)
BUG(sleep_and_hope, "failure", 1, 20)
BUG(rwlock_upgrade, "failure", 1, 20)
BUG(early_post, "failure", 1, 20)
BUG(double_free, "heap", 1, 20)
BUG(late_window, "failure", 1, 20)
