#include <fcntl.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "launch/program.h"
#include "search/report.h"
#include "search/sample.h"
#include "support/cli.h"

enum { NOTHING_FOUND, FOUND, TROUBLE };
enum { DEFAULT_RUNS = 10000, DEFAULT_SECONDS = 30, MOST_JOBS = 1024 };

static const char default_output[] = "trace.zst";

static struct search_options options = {.output = default_output, .tool = "rrexplore"};
static const char *strategy;
static uint64_t jobs, expected_status;
static bool seeded, exhaustive, json;

static const struct cli tool = {
    .name = "rrexplore",
    .summary = "search the schedules of a threaded program for one that fails",
    .usage = CLI_LINES("[OPTIONS] PROG [ARGS...]"),
    .description =
        "Runs PROG many times, one thread at a time and in virtual time, each time in another "
        "order. A run fails if it crashes, exits with a status other than 0, deadlocks or does "
        "not end. The first such run is shrunk to as few preemptions as will do, saved as a trace "
        "for rrreplay, and told line by line. Only that run's output is shown.\n"
        "PROG needs no change. Threads are switched at its synchronisation calls and wrapped "
        "variables, and if it was built with rrcc, at its accesses to shared memory too.",
    .options = CLI_OPTIONS(
        {'o', "output", "FILE",
         "Save a failure to FILE. The default is trace.zst, and an earlier one is renamed.",
         .text = &options.output},
        {0, "runs", "N",
         "Stop after N runs. With neither this nor --time, a random search stops after 10000 runs "
         "or 30 seconds.",
         .number = &options.runs, .minimum = 1},
        {0, "time", "S", "Stop after S seconds.", .seconds = &options.seconds},
        {0, "seed", "N", "Repeat the search that had this seed.", .number = &options.seed,
         .maximum = INT64_MAX, .given = &seeded},
        {'j', "jobs", "N", "Make N runs at a time. The default is one for each core.",
         .number = &jobs, .minimum = 1, .maximum = MOST_JOBS},
        {0, "strategy", "NAME", "Draw schedules by random, pct, pos or conflict, not by a mix.",
         .text = &strategy, .choices = CLI_LINES("mix", "random", "pct", "pos", "conflict")},
        {0, "exhaustive", NULL, "Try every schedule, those with the fewest preemptions first.",
         .flag = &exhaustive},
        {0, "graph", "FILE",
         "Write the states and transitions to FILE, for Graphviz. Implies --exhaustive.",
         .text = &options.graph},
        {0, "expect-status", "N", "Take N, not 0, as the status of a run that passes.",
         .number = &expected_status, .maximum = UINT8_MAX},
        {0, "timeout", "S",
         "Take a run that lasts S seconds as one that does not end. The default is 10, or 20 times "
         "the longest that passed.",
         .seconds = &options.timeout},
        {0, "stall", "S",
         "Let no sleep or timeout longer than S seconds pass while another thread could run.",
         .seconds = &options.longest_stall},
        {0, "no-shrink", NULL, "Save a failure as it was found.", .flag = &options.keeps_as_found},
        {0, "no-env", NULL, "Store no environment in the trace.",
         .flag = &options.omit_environment},
        {0, "json", NULL, "Print the result as JSON. The program's output then goes to stderr.",
         .flag = &json}),
    .statuses = CLI_STATUSES({"0", "No failure was found."}, {"1", "One was."}, {"2", "Trouble."}),
    .examples = CLI_EXAMPLES(
        {"rrexplore ./test", "Search, and save a failure to trace.zst."},
        {"rrexplore --time 10m -o bug.zst ./server --self-test", "Search for up to ten minutes."},
        {"rrexplore --exhaustive rrdemo peterson",
         "Show that no schedule breaks Peterson's lock."}),
    .see_also = "rrreplay rrcheck rrtrace rrcc",
    .operands = CLI_PROGRAM,
    .trouble_status = TROUBLE,
};

static void settle_options(void) {
  exhaustive |= options.graph != NULL;
  if (exhaustive && strategy) cli_usage_error(&tool, "--exhaustive takes no --strategy");
  options.strategy = exhaustive ? STRATEGY_EXHAUSTIVE : STRATEGY_MIX;
  while (strategy && strcmp(strategy_name(options.strategy), strategy) != 0) options.strategy++;
  if (!exhaustive && !options.runs && options.seconds <= 0) {
    options.runs = DEFAULT_RUNS;
    options.seconds = DEFAULT_SECONDS;
  }
  if (!seeded && getrandom(&options.seed, sizeof(uint32_t), 0) < 0)
    options.seed = (uint64_t)getpid();
  options.jobs = jobs ? (uint32_t)jobs : (uint32_t)CPU_COUNT(server_cores());
  options.expected_status = (int)expected_status;
  options.rename_earlier = options.output == default_output;
  options.messages = stderr;
  if (spawn_can_fix_layout()) options.command.flags |= TRACE_FIXED_LAYOUT;
}

/* With --json, stdout is for that alone. */
static void report(struct exploration *exploration) {
  const int saved = json ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
  if (saved >= 0) dup2(STDERR_FILENO, STDOUT_FILENO);
  report_in_words(exploration);
  if (saved >= 0) {
    dup2(saved, STDOUT_FILENO);
    close(saved);
  }
  if (json) report_as_json(stdout, exploration);
}

int main(int argc, char **argv) {
  const struct cli_arguments arguments = cli_parse(&tool, argc, argv);
  if (!arguments.command) cli_usage_error(&tool, "no program to search");
  struct error error;
  if (program_resolve(arguments.command, &options.command, &error))
    cli_fail(&tool, "%s", error.message);
  settle_options();

  struct exploration exploration;
  int status = TROUBLE;
  if (explore(&exploration, &options, &error)) {
    report(&exploration);
    status = exploration.search.finding.verdict == VERDICT_OK ? NOTHING_FOUND : FOUND;
  } else {
    cli_message(&tool, "%s", error.message);
  }
  exploration_free(&exploration);
  program_release(&options.command);
  return cli_finish(&tool, status);
}
