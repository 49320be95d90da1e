/* rrdemo, run directly. */
#include <stdio.h>

#include "algorithms/catalogue.h"

#define DEMO(...) RUN(tool_path("rrdemo"), __VA_ARGS__)

static struct result contend(const char *name, int threads, int entries) {
  return DEMO(name, "--threads", format_text("%d", threads), "--rounds",
              format_text("%d", entries / threads));
}

Test(demo, prints_the_order_the_result_and_the_overtaking) {
  const struct result run = DEMO("ticket", "--threads", "1", "--rounds", "3");
  assert_status(run, 0);
  assert_stdout_is(run,
                   "ticket: 1 thread, 3 rounds\n"
                   "order of entry: 1 1 1\n"
                   "result: ok: 3 entries, with never more than 1 inside\n"
                   "most times overtaken: 0\n");
}

Test(demo, suggests_the_nearest_name) {
  const struct result run = DEMO("petersen");
  assert_status(run, 2);
  assert_stderr_has(run, "did you mean 'peterson'");
}

Test(demo, refuses_impossible_counts) {
  assert_stderr_has(DEMO("peterson", "--threads", "3"), "exactly 2 threads");
  assert_stderr_has(DEMO("bounded-buffer", "--threads", "1"), "at least 2 threads");
  assert_stderr_has(DEMO("monitor-semaphore", "--capacity", "2"), "no capacity");
  assert_status(DEMO("bakery", "--threads", "0"), 2);
  assert_status(DEMO("bakery", "--threads", "1000000"), 2);
  assert_status(DEMO("bakery", "--rounds", "-1"), 2);
}

Test(demo, every_correct_entry_holds_under_contention) {
  const int entries = repeats(800, 100000);
  for (const struct listed *entry = list_entries(); *entry->name; entry++) {
    if (strcmp(entry->verdict, "ok") != 0 && strcmp(entry->verdict, "starvation") != 0) continue;
    const bool for_two = strstr(entry->name, "peterson") || strcmp(entry->name, "polite") == 0;
    const struct result run = contend(entry->name, for_two ? 2 : 8, entries);
    assert_status(run, 0);
    assert_stdout_has(run, "result: ok");
  }
}

Test(demo, odd_thread_counts_work) {
  const char *const *name = ARGS("tournament", "ticket", "bounded-buffer", "renaming", "sem-barz");
  for (; *name; name++) assert_status(contend(*name, 5, 200), 0);
}

static struct result shaken(const char *name) {
  return RUN(tool_path("rrtrace"), "--chaos", "-o", "run.zst", tool_path("rrdemo"), name,
             "--threads", "5", "--rounds", "40");
}

/* Lest the next test pass for want of contention, or of a working tally. */
Test(fairness, a_spin_lock_lets_threads_overtake) {
  int runs = 0;
  while (strstr(shaken("tas").out, "overtaken: 0")) cr_assert_lt(++runs, 200);
}

Test(fairness, queues_are_first_come_first_served) {
  for (const char *const *name = ARGS("ticket", "bakery", "bakery-labels", "sem-strong"); *name;
       name++) {
    assert_stdout_has(contend(*name, 8, repeats(2000, 100000)), "most times overtaken: 0\n");
    for (int run = 0; run < repeats(2, 50); run++)
      assert_stdout_has(shaken(*name), "most times overtaken: 0\n");
  }
}
