#include <sys/stat.h>

#include "launch/debugger.h"
#include "launch/reorder.h"
#include "launch/rerun.h"
#include "launch/run.h"
#include "support/cli.h"

static const char *output, *sequence_file, *stop_at;
static bool under_gdb, once;
static struct cli_list gdb_arguments;
static double timeout;

static const struct cli tool = {
    .name = "rrreplay",
    .summary = "repeat a recorded run, or enforce ReadWrite-sequences",
    .usage = CLI_LINES("[OPTIONS] TRACE [-- PROG [ARGS...]]",
                       "--sequences FILE [OPTIONS] -- PROG [ARGS...]",
                       "--gdb [--stop-at THREAD:EVENT] TRACE [-- PROG [ARGS...]]"),
    .description =
        "Runs the command that TRACE names, in its directory and environment, and makes every "
        "thread do what it did in the recording. PROG stands in for a program that has moved or "
        "was rebuilt. A replay that leaves the trace is stopped, with the place and the likely "
        "cause.\n"
        "A replay really runs the program, which writes its files again. Replay only traces that "
        "you would trust as you would a script.",
    .options = CLI_OPTIONS(
        {'o', "output", "FILE", "Record the replay to FILE.", .text = &output},
        {0, "sequences", "FILE",
         "Enforce the sequences in this text file. Objects that it leaves out run freely.",
         .text = &sequence_file},
        {0, "gdb", NULL,
         "Replay under gdb, the same way in every run. LIBRR_GDB names another gdb.",
         .flag = &under_gdb},
        {0, "gdb-arg", "ARG", "Pass ARG on to gdb. Give it once for each word.",
         .list = &gdb_arguments},
        {0, "stop-at", "THREAD:EVENT", "With --gdb: run, and stop just before that event.",
         .text = &stop_at},
        {0, "once", NULL,
         "Run the program only once. Otherwise a replay that diverges starts again with other "
         "orders of what the trace leaves open.",
         .flag = &once},
        {0, "timeout", "S", "End the run after S seconds.", .seconds = &timeout}),
    .statuses = CLI_STATUSES(
        {"the program's", "Or 128 + the signal that killed it."}, {"123", "The replay diverged."},
        {"124", "The run was ended for deadlock, livelock, starvation or a timeout."},
        {"125", "rrreplay failed, or the trace or text file is damaged or cut short."},
        {"126, 127", "The program cannot be run; was not found."}),
    .examples = CLI_EXAMPLES(
        {"rrreplay trace.zst", "Repeat the recorded run."},
        {"rrreplay trace.zst -- ./prog-with-logging", "Repeat it with a rebuilt program."},
        {"rrreplay --gdb --stop-at 2:17 trace.zst", "Stop in gdb at event 17 of thread 2."},
        {"rrreplay --sequences order.txt -- ./prog", "Force an order that you wrote down."}),
    .see_also = "rrtrace rrshow rrdiff rrcheck",
    .operands = CLI_FILES_THEN_PROGRAM,
    .trouble_status = STATUS_TROUBLE,
};

static bool same_file(const char *one, const char *other) {
  struct stat a, b;
  return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static int prepare_trace(const struct cli_arguments *arguments, struct run_options *options,
                         struct error *error) {
  if (!arguments->operand_count) cli_usage_error(&tool, "no trace to replay");
  if (arguments->operand_count > 1)
    cli_usage_error(&tool, "one trace at a time; a program to run goes after --");
  options->trace = trace_open(arguments->operands[0], error);
  if (!options->trace) return STATUS_TROUBLE;
  options->omit_environment = !options->trace->command.environment;
  return rerun_prepare(options->trace, arguments->command, tool.name, stderr, &options->command,
                       error);
}

static int prepare_sequences(const struct cli_arguments *arguments, struct run_options *options,
                             struct error *error) {
  if (arguments->operand_count || !arguments->command)
    cli_usage_error(&tool, "--sequences takes no trace, and needs a program after --");
  options->sequences = sequences_load(sequence_file, error);
  if (!options->sequences) return STATUS_TROUBLE;
  const int status = program_resolve(arguments->command, &options->command, error);
  if (spawn_can_fix_layout()) options->command.flags |= TRACE_FIXED_LAYOUT;
  return status;
}

int main(int argc, char **argv) {
  debugger_be_wrapper_if_asked(argc, argv);
  const struct cli_arguments arguments = cli_parse(&tool, argc, argv);
  if (!under_gdb && (stop_at || gdb_arguments.values.count))
    cli_usage_error(&tool, "--stop-at and --gdb-arg need --gdb");
  if (under_gdb && (output || timeout > 0))
    cli_usage_error(&tool, "--gdb goes with neither -o nor --timeout");
  struct error error;
  struct run_options options = {.timeout = timeout, .tool = tool.name, .messages = stderr};
  const int refusal =
      (sequence_file ? prepare_sequences : prepare_trace)(&arguments, &options, &error);
  if (refusal) {
    cli_message(&tool, "%s", error.message);
    return refusal;
  }
  if (under_gdb)
    return debugger_run(&options, &(struct debugger_options){stop_at, gdb_arguments.values.items,
                                                             gdb_arguments.values.count});
  struct trace_file file;
  if (output) {
    if (same_file(output, sequence_file ? sequence_file : arguments.operands[0]))
      cli_fail(&tool, "-o %s would overwrite the file that is being replayed", output);
    if (!trace_file_create(&file, output, &error)) cli_fail(&tool, "%s", error.message);
    options.output = &file;
  }

  const struct run_result result = once ? run_program(&options) : replay_and_reorder(&options);
  if (result.recorded && !trace_file_commit(&file, NULL, &error))
    cli_fail(&tool, "%s", error.message);
  if (output && !result.recorded) trace_file_abandon(&file);
  program_release(&options.command);
  return result.status;
}
