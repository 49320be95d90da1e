/* A command with every kind of option, which prints what it parsed. SAMPLE_OPERANDS picks how it
 * takes operands. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/cli.h"

static bool quiet;
static int format;
static const char *output = "none", *strategy = "none";
static uint64_t runs;
static double timeout;
static struct cli_list extras;

static struct cli tool = {
    .name = "sample",
    .summary = "show what was parsed",
    .usage = CLI_LINES("[OPTIONS] FILE", "[OPTIONS] -- PROG"),
    .description =
        "Prints its options, each in turn, and then its operands and its command, so "
        "that a test can compare them.\n.dotfiles and \\n stay text.\n  kept   as is",
    .options =
        CLI_OPTIONS({'q', "quiet", NULL, "Say less.", .flag = &quiet},
                    {0, "json", NULL, "Print JSON.", .mode = &format, .value = 1},
                    {0, "html", NULL, "Print HTML.", .mode = &format, .value = 2},
                    {'o', "output", "FILE", "Write to FILE.", .text = &output},
                    {0, "strategy", "NAME", "Search so.", .text = &strategy,
                     .choices = CLI_LINES("deep", "wide")},
                    {0, "runs", "N", "Run N times.", .number = &runs, .minimum = 1, .maximum = 100},
                    {0, "timeout", "S", "Give up.", .seconds = &timeout},
                    {0, "extra", "ARG", "Pass ARG on.", .list = &extras}),
    .statuses = CLI_STATUSES({"125", "The tool failed."}),
    .examples = CLI_EXAMPLES({"sample --runs 3 a", "Parse three runs."}),
    .see_also = "rrtrace rrreplay",
    .trouble_status = 125,
};

int main(int argc, char **argv) {
  const char *operands = getenv("SAMPLE_OPERANDS");
  if (operands)
    tool.operands = strcmp(operands, "program") == 0 ? CLI_PROGRAM : CLI_FILES_THEN_PROGRAM;
  const struct cli_arguments arguments = cli_parse(&tool, argc, argv);
  printf("quiet=%d format=%d output=%s strategy=%s runs=%" PRIu64 " timeout=%g extras:", quiet,
         format, output, strategy, runs, timeout);
  for (size_t i = 0; i < extras.values.count; i++) printf(" %s", extras.values.items[i]);
  printf("\n%d operands:", arguments.operand_count);
  for (char **word = arguments.operands; *word; word++) printf(" %s", *word);
  printf("; command:");
  for (char **word = arguments.command; word && *word; word++) printf(" %s", *word);
  printf("\n");
  return cli_finish(&tool, 0);
}
