#include <stdio.h>
#include <string.h>

#include "algorithms/demo/demo.h"
#include "support/cli.h"
#include "support/nearest.h"

static bool list, rounds_given;
static uint64_t threads, rounds, capacity;

static const struct cli tool = {
    .name = "rrdemo",
    .summary = "run a classic lock, semaphore or monitor, correct or broken",
    .usage = CLI_LINES("NAME [OPTIONS]", "--list"),
    .description =
        "Runs the entry NAME under a harness that checks its property. It prints the order in "
        "which the threads got in, the result, and the most times that a waiting thread was "
        "overtaken by later ones.\n"
        "The defaults are the smallest that can show the entry's verdict, and most ordinary runs "
        "of a broken entry end well: rrexplore finds the schedule that does not. One that "
        "deadlocks or livelocks hangs when it is run directly; under rrtrace it ends with a "
        "report.",
    .options =
        CLI_OPTIONS({0, "list", NULL, "Print each entry's name, verdict and idea.", .flag = &list},
                    {0, "threads", "N", "Run N threads.", .number = &threads, .minimum = 1,
                     .maximum = DEMO_MAX_THREADS},
                    {0, "rounds", "N", "Run N rounds in each thread. With 0 the run never ends.",
                     .number = &rounds, .maximum = UINT64_C(1) << 40, .given = &rounds_given},
                    {0, "capacity", "N",
                     "Give a semaphore N permits, a buffer N slots, or l-exclusion N places.",
                     .number = &capacity, .minimum = 1, .maximum = DEMO_MAX_CAPACITY}),
    .statuses = CLI_STATUSES({"0", "The property held."}, {"1", "It did not."},
                             {"2", "The command was wrong, or the tool failed."},
                             {"134", "Too many threads were inside a critical section."}),
    .examples = CLI_EXAMPLES(
        {"rrdemo bakery --threads 4 --rounds 1000", "Let four threads contend for a bakery lock."},
        {"rrexplore --exhaustive rrdemo flaky", "Find the schedule that breaks a lock."}),
    .see_also = "rrexplore rrtrace rrreplay",
    .operands = CLI_FILES,
    .list_option = "--list",
    .trouble_status = 2,
};

static const struct entry *find_entry(const char *name) {
  for (const struct entry *entry = demo_entries; entry->name; entry++)
    if (strcmp(entry->name, name) == 0) return entry;
  struct nearest nearest = {.wanted = name};
  for (const struct entry *entry = demo_entries; entry->name; entry++)
    nearest_offer(&nearest, entry->name);
  if (nearest.best)
    cli_fail(&tool, "there is no entry '%s'; did you mean '%s'?", name, nearest.best);
  cli_fail(&tool, "there is no entry '%s'; rrdemo --list names them all", name);
}

static struct demo configure(const struct entry *entry) {
  if (capacity && !entry->capacity) cli_fail(&tool, "%s has no capacity to set", entry->name);
  struct demo demo = {.entry = entry,
                      .threads = threads ? (int)threads : entry->threads,
                      .capacity = entry->capacity ? entry->capacity : 1,
                      .rounds = rounds_given ? rounds : (uint64_t)entry->rounds};
  if (capacity) demo.capacity = (int)capacity;
  if (entry->only_threads && demo.threads != entry->only_threads)
    cli_fail(&tool, "%s is for exactly %d threads, not %d", entry->name, entry->only_threads,
             demo.threads);
  if (demo.threads < entry->workload->fewest_threads)
    cli_fail(&tool, "%s needs at least %d threads", entry->name, entry->workload->fewest_threads);
  return demo;
}

int main(int argc, char **argv) {
  const struct cli_arguments arguments = cli_parse(&tool, argc, argv);
  if (list) {
    if (arguments.operand_count) cli_usage_error(&tool, "--list takes no name");
    for (const struct entry *entry = demo_entries; entry->name; entry++)
      printf("%-25s %-11s %s\n", entry->name, entry->verdict, entry->summary);
    return cli_finish(&tool, 0);
  }
  if (arguments.operand_count != 1) cli_usage_error(&tool, "name one entry; --list shows them");
  const struct demo demo = configure(find_entry(arguments.operands[0]));
  return cli_finish(&tool, demo_run(&demo));
}
