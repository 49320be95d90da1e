/* How fast rrexplore runs, and how soon each strategy finds a bug. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/bench.h"
#include "launch/program.h"
#include "launch/signals.h"
#include "search/sample.h"

#define RUNS "500"

enum {
  RUN_COUNT = 500,
  RUN_LIMIT = 300,
  MOST_SEEDS = 3,
  MOST_BUGS = 64,
  ENDLESS_STEPS = 4000, /* no run here needs as many, and the clock would be slower to tell */
};

BENCH(search_rate, "The rate of a search on a small program with three threads") {
  const char *program = bench_program("bench/three_threads"), *tool = bench_tool("rrexplore");
  struct contender runs[] = {
      {.argv = WORDS(program, "exec", RUNS), .cores = 1},
      {.argv = WORDS(program, "fork", RUNS), .cores = 1},
      {.argv = WORDS(tool, "--runs", RUNS, program), .cores = 1, .input = "/dev/null"},
      {.argv = WORDS(tool, "--runs", RUNS, program), .cores = 2, .input = "/dev/null"}};
  RACE(runs);
  figure(RUN_COUNT / runs[2].seconds, "runs a second on one core");
  figure_at_least(0.7, runs[0].seconds / runs[2].seconds, "rate / a bare loop of fork and exec");
  figure_at_least(0.7, runs[1].seconds / runs[2].seconds, "rate / a bare loop of fork alone");
  figure(runs[2].seconds / runs[3].seconds, "rate on two cores / on one");
}

/* Only the search is run: shrinking and saving would take longer than it does. */
static double runs_to_find(const char *const *argv, enum strategy_kind strategy, uint64_t seed) {
  struct search_options options = {.strategy = strategy,
                                   .runs = RUN_LIMIT,
                                   .seed = seed,
                                   .jobs = (uint32_t)CPU_COUNT(server_cores()),
                                   .tool = "bench",
                                   .messages = stderr};
  struct error error;
  struct search search;
  if (program_resolve((char **)argv, &options.command, &error) ||
      !search_open(&search, &options, &error))
    bench_fail("%s", error.message);
  search.plan.step_limit = ENDLESS_STEPS;
  search.plan.at_limit = HALT_LIVELOCK;
  if (!sample_schedules(&search, &error)) bench_fail("%s", error.message);
  if (signals_interruption()) bench_fail("interrupted");
  const double runs = (double)search.runs;
  search_close(&search);
  program_release(&options.command);
  return runs;
}

struct bug {
  const char *name;
  const char *argv[3];
};

static void race_strategies(const struct bug *bugs, size_t count, const char *title) {
  const size_t seeds = bench_rounds() < MOST_SEEDS ? bench_rounds() : MOST_SEEDS;
  if (!freopen("/dev/null", "r", stdin)) bench_fail("cannot open /dev/null");
  for (enum strategy_kind strategy = STRATEGY_MIX; strategy_name(strategy); strategy++) {
    double medians[MOST_BUGS];
    size_t worst = 0;
    for (size_t i = 0; i < count; i++) {
      double runs[MOST_SEEDS];
      for (size_t seed = 0; seed < seeds; seed++)
        runs[seed] = runs_to_find(bugs[i].argv, strategy, seed);
      medians[i] = median(runs, seeds);
      if (medians[i] > medians[worst]) worst = i;
    }
    const double most = medians[worst];
    figure(median(medians, count), "%s, %s: median runs to the first failure", title,
           strategy_name(strategy));
    figure(most, "%s, %s: the same for the hardest, %s%s", title, strategy_name(strategy),
           bugs[worst].name, most >= RUN_LIMIT ? " (not found by then)" : "");
  }
}

BENCH(search_bugs, "Runs to the first failure in plain pthread programs") {
  static const char *const names[] = {
      "atomicity",       "order",       "lost_wake_up", "lock_cycle", "three_deep",
      "hundred_threads", "stolen_item", "wrong_waiter", "timeout",    "sleep_and_hope",
      "rwlock_upgrade",  "early_post",  "double_free",  "late_window"};
  struct bug bugs[sizeof names / sizeof *names];
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    bugs[i] = (struct bug){names[i], {bench_program(format_text("bugs/%s", names[i]))}};
  race_strategies(bugs, sizeof bugs / sizeof *bugs, "plain bugs");
}

/* Starvation needs a cycle, which only the exhaustive search finds. */
BENCH(search_workloads, "Runs to the first failure in the broken entries of rrdemo") {
  struct bug bugs[MOST_BUGS];
  size_t count = 0;
  char *list = bench_output(WORDS(bench_tool("rrdemo"), "--list"));
  for (char *line = NULL; count < MOST_BUGS && (line = strsep(&list, "\n")) && *line;) {
    const char *name = strsep(&line, " "), *verdict = line + strspn(line, " ");
    if (strncmp(verdict, "ok", strlen("ok")) != 0 &&
        strncmp(verdict, "starvation", strlen("starvation")) != 0)
      bugs[count++] = (struct bug){name, {bench_tool("rrdemo"), name}};
  }
  race_strategies(bugs, count, "workloads");
}
