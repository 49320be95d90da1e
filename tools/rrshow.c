#include "analysis/memory.h"
#include "analysis/show.h"
#include "support/cli.h"

enum { STATUS_TROUBLE = 2 };
enum format { SUMMARY, SEQUENCES, ORDER, JSON, HTML, PERFETTO };

static int format = SUMMARY;
static const char *object;
static struct replayer replayer;

static const struct cli tool = {
    .name = "rrshow",
    .summary = "show what a trace holds",
    .usage = CLI_LINES("[--sequences | --order | --json | --perfetto] [--object NAME] TRACE",
                       "--html [--object NAME] [--no-replay] TRACE [-- PROG ARGS...]"),
    .description =
        "Prints a summary of the trace: the command, how the run ended, what the recording could "
        "not capture, the busiest threads and objects, and where each thread was after a crash or "
        "a deadlock. A trace that is cut short is shown as far as it is whole, with a warning.\n"
        "An object with no name is shown as @17, and the second object of one name as "
        "name@2.\nThe recorded program is run only for --html, and for --sequences --object of a "
        "plain variable in a program built with rrcc. Both say on stderr what they run.",
    .options = CLI_OPTIONS(
        {0, "sequences", NULL,
         "Print each object's ReadWrite-sequence, as `rrreplay --sequences` and rrdiff read it.",
         .mode = &format, .value = SEQUENCES},
        {0, "order", NULL, "Print a total order of the events, as (thread, count) runs.",
         .mode = &format, .value = ORDER},
        {0, "json", NULL, "Print the summary as one JSON object.", .mode = &format, .value = JSON},
        {0, "html", NULL,
         "Print a timeline as one self-contained web page. It replays the trace, for stacks and "
         "values.",
         .mode = &format, .value = HTML},
        {0, "perfetto", NULL, "Print a timeline in the Trace Event format.", .mode = &format,
         .value = PERFETTO},
        {0, "no-replay", NULL, "Run nothing. A page then has no stacks or values.",
         .flag = &replayer.forbidden},
        {0, "object", "NAME", "Show only the events on this object.", .text = &object}),
    .statuses = CLI_STATUSES({"0", "The trace was shown."},
                             {"2", "Trouble: the trace is missing or damaged, for example."}),
    .examples = CLI_EXAMPLES(
        {"rrshow trace.zst", "Summarise a recording."},
        {"rrshow --html trace.zst > timeline.html", "Make a timeline to open in a browser."},
        {"rrshow --sequences --object turn trace.zst", "List the reads and writes of `turn`."}),
    .see_also = "rrtrace rrreplay rrdiff",
    .operands = CLI_FILES_THEN_PROGRAM,
    .trouble_status = STATUS_TROUBLE,
};

static bool (*const printers[])(FILE *, const struct view *, struct error *) = {
    [SUMMARY] = show_summary, [SEQUENCES] = show_sequences, [ORDER] = show_order,
    [JSON] = show_json,       [HTML] = show_html,           [PERFETTO] = show_perfetto,
};

/* In a program built with rrcc, a replay can list the accesses to any global variable. */
static bool is_plain_variable(const struct view *view) {
  return object && !labels_find(&view->labels, object) && memory_has_variable(view->trace, object);
}

static bool show_plain_variable(struct trace *trace, struct error *error) {
  bool found = false;
  if (format != SEQUENCES || replayer.forbidden)
    return fail(error, "%s is a plain variable: only --sequences can show it, by a replay", object);
  return memory_sequences(stdout, trace, object, tool.name, &found, error);
}

int main(int argc, char **argv) {
  char **files = replayer_parse(&replayer, &tool, argc, argv, 1);
  struct error error;
  struct trace *trace = trace_open(files[0], &error);
  if (!trace) cli_fail(&tool, "%s", error.message);
  if (trace->ending.kind == ENDING_CUT)
    cli_message(&tool, "warning: %s is cut short; this is as far as it is whole", trace->name);
  struct view view;
  const bool opened = view_open(&view, trace, object, &error);
  view.replayer = &replayer;
  if (opened ? !printers[format](stdout, &view, &error)
             : !is_plain_variable(&view) || !show_plain_variable(trace, &error))
    cli_fail(&tool, "%s", error.message);
  view_close(&view);
  trace_close(trace);
  return cli_finish(&tool, 0);
}
