#include <unistd.h>

#include "analysis/check/check.h"
#include "support/cli.h"

enum { NOTHING_FOUND, FOUND, TROUBLE };

static bool json, show_output;

static const struct cli tool = {
    .name = "rrcheck",
    .summary = "find the races, deadlocks and faults in a recorded run",
    .usage = CLI_LINES("[OPTIONS] TRACE [-- PROG [ARGS...]]"),
    .description =
        "Replays TRACE with an observer, and reports each of these once, with stacks: data races, "
        "uses of freed memory, lock orders that could deadlock, the wait-for cycle of a deadlock "
        "that happened, and too many threads in a critical section. PROG stands in for a program "
        "that has moved or was rebuilt.\n"
        "Plain memory accesses are seen only in code that was built with rrcc. Wrapped variables "
        "and atomics are synchronisation, not races.\n"
        "The program really runs, up to three times, and writes its files again. Check only traces "
        "that you would trust as you would a script.",
    .options = CLI_OPTIONS({0, "json", NULL, "Print one JSON object.", .flag = &json},
                           {0, "show-output", NULL, "Pass what the program prints on to stderr.",
                            .flag = &show_output}),
    .statuses = CLI_STATUSES({"0", "Nothing was found."}, {"1", "Something was found."},
                             {"2", "The trace could not be read, or not be replayed to its end."}),
    .examples = CLI_EXAMPLES({"rrcheck trace.zst", "Explain a recorded run."},
                             {"rrcheck --json trace.zst", "The same, for a script."}),
    .see_also = "rrtrace rrreplay rrcc rrexplore",
    .operands = CLI_FILES_THEN_PROGRAM,
    .trouble_status = TROUBLE,
};

int main(int argc, char **argv) {
  const struct cli_arguments arguments = cli_parse(&tool, argc, argv);
  if (!arguments.operand_count) cli_usage_error(&tool, "no trace to check");
  if (arguments.operand_count > 1)
    cli_usage_error(&tool, "one trace at a time; a program to run goes after --");
  struct error error;
  struct trace *trace = trace_open(arguments.operands[0], &error);
  if (!trace) cli_fail(&tool, "%s", error.message);

  struct evidence evidence;
  struct findings findings = {0};
  evidence_open(&evidence, trace, tool.name);
  observer_settings(evidence.observer)->command = arguments.command;
  observer_settings(evidence.observer)->output = show_output ? STDERR_FILENO : 0;
  const bool whole = check_trace(&evidence, &findings, &error);
  if (!whole) findings_note(&findings, copy_text(error.message));
  const bool found = findings.all.count;
  if (whole || found) (json ? findings_print_json : findings_print)(stdout, &findings, trace);
  const int status = cli_finish(&tool, !whole ? TROUBLE : found ? FOUND : NOTHING_FOUND);
  for (size_t i = 0; i < findings.notes.count; i++)
    cli_message(&tool, "%s", findings.notes.items[i]);
  findings_free(&findings);
  evidence_close(&evidence);
  trace_close(trace);
  return status;
}
