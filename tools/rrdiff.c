#include "analysis/diff.h"
#include "support/cli.h"

enum { STATUS_SAME, STATUS_DIFFERENT, STATUS_TROUBLE };

static const char *object;
static bool json;
static struct replayer replayer;

static const struct cli tool = {
    .name = "rrdiff",
    .summary = "compare two executions and show where they first part",
    .usage = CLI_LINES("[--object NAME] [--json] [--no-replay] A B [-- PROG ARGS...]"),
    .description =
        "A and B are each a trace or a text file of ReadWrite-sequences. Only order is compared: "
        "not addresses, times, the values of inputs, or the order among the readers of one "
        "version. Two traces' threads are matched by who created them. A text file is compared on "
        "the objects that it names.\n"
        "Like diff, it prints nothing if the two are the same. If two traces differ, it replays "
        "each as far as the difference to find the source lines, and says on stderr what it runs.",
    .options = CLI_OPTIONS(
        {0, "object", "NAME", "Compare only the sequence of this object.", .text = &object},
        {0, "json", NULL, "Print the result as one JSON object.", .flag = &json},
        {0, "no-replay", NULL, "Run nothing, and so show no source lines.",
         .flag = &replayer.forbidden}),
    .statuses =
        CLI_STATUSES({"0", "They are the same."}, {"1", "They differ."},
                     {"2", "Trouble: a file is missing, damaged or cut short, for example."}),
    .examples = CLI_EXAMPLES(
        {"rrdiff pass.zst fail.zst", "Find the first two accesses that came in the other order."},
        {"rrdiff trace.zst peterson.txt", "Check a run against sequences that you wrote."}),
    .see_also = "rrtrace rrreplay rrshow",
    .operands = CLI_FILES_THEN_PROGRAM,
    .trouble_status = STATUS_TROUBLE,
};

/* Equal order with unequal results is worth a word, since the user then looks in the wrong place.
 */
static void mention_other_results(const struct execution sides[SIDES]) {
  if (!sides[0].trace || !sides[1].trace || object) return;
  const struct ending *a = &sides[0].trace->ending, *b = &sides[1].trace->ending;
  const bool same_ending = a->kind == b->kind && a->code == b->code;
  const bool output_is_known = a->output_digest && b->output_digest;
  if (same_ending && (!output_is_known || a->output_digest == b->output_digest)) return;
  cli_message(&tool,
              "note: the order is the same, yet the runs %s; look for the cause in their inputs, "
              "or in a data race, which a build with rrcc records",
              same_ending ? "printed different output" : "ended differently");
}

int main(int argc, char **argv) {
  char **files = replayer_parse(&replayer, &tool, argc, argv, SIDES);
  struct error error;
  struct execution sides[SIDES];
  for (unsigned side = 0; side < SIDES; side++)
    if (!execution_open(&sides[side], files[side], &error)) cli_fail(&tool, "%s", error.message);

  struct difference difference;
  if (!diff_compare(sides, object, &replayer, &difference, &error) ||
      !(json ? diff_print_json : diff_print)(stdout, sides, &difference, &error))
    cli_fail(&tool, "%s", error.message);
  if (!difference.parting) mention_other_results(sides);
  difference_free(&difference);
  for (unsigned side = 0; side < SIDES; side++) execution_close(&sides[side]);
  return cli_finish(&tool, difference.parting ? STATUS_DIFFERENT : STATUS_SAME);
}
