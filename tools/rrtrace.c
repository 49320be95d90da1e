#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include "launch/program.h"
#include "launch/repeat.h"
#include "support/cli.h"
#include "support/text.h"
#include "trace/describe.h"

static const char default_output[] = "trace.zst";

static const char *output = default_output;
static bool until_fail, chaos, serial, no_env, seeded;
static uint64_t runs, seed;
static double timeout;

static const struct cli tool = {
    .name = "rrtrace",
    .summary = "record a run of a threaded program",
    .usage = CLI_LINES("[OPTIONS] PROG [ARGS...]"),
    .description =
        "Runs PROG with its threads in parallel, and records the order in which they meet and the "
        "inputs that they read, so that rrreplay can repeat the run. PROG needs no change, but "
        "must be dynamically linked.\n"
        "A trace holds the command, its environment and its input, so only you may read it.",
    .options = CLI_OPTIONS(
        {'o', "output", "FILE",
         "Write the trace to FILE. The default is trace.zst, and an earlier one is renamed.",
         .text = &output},
        {0, "until-fail", NULL,
         "Repeat until a run fails, and keep only that run's trace and output.",
         .flag = &until_fail},
        {0, "runs", "N", "With --until-fail, give up after N runs.", .number = &runs, .minimum = 1},
        {0, "chaos", NULL, "Add random delays at events, to bring out rare orders.",
         .flag = &chaos},
        {0, "serial", NULL,
         "Run one thread at a time, in virtual time, so that data races and atomics replay too. "
         "With --chaos the schedule is random.",
         .flag = &serial},
        {0, "seed", "N", "Seed --chaos with N.", .number = &seed, .given = &seeded},
        {0, "timeout", "S", "End a run after S seconds, and keep its trace.", .seconds = &timeout},
        {0, "no-env", NULL, "Store no environment; a replay then uses its own.", .flag = &no_env}),
    .statuses = CLI_STATUSES({"the program's", "Or 128 + the signal that killed it."},
                             {"124", "The run was ended for deadlock, livelock or --timeout."},
                             {"125", "rrtrace failed."},
                             {"126, 127", "The program cannot be run; was not found."}),
    .examples = CLI_EXAMPLES({"rrtrace ./prog", "Record ./prog to trace.zst."},
                             {"rrtrace --until-fail --chaos -o bug.zst ./test",
                              "Run a flaky test until it fails, and keep that run."}),
    .see_also = "rrreplay rrshow rrexplore",
    .operands = CLI_PROGRAM,
    .trouble_status = STATUS_TROUBLE,
};

static void keep(struct trace_file *file, const struct run_result *result) {
  struct error error;
  char *earlier = NULL;
  if (!trace_file_commit(file, output == default_output ? &earlier : NULL, &error))
    cli_fail(&tool, "%s", error.message);
  if (earlier) cli_message(&tool, "the earlier %s is now %s", output, earlier);
  free(earlier);
  if (result->ending.gaps) {
    fputs("rrtrace: not captured, so a replay may diverge: ", stderr);
    describe_gaps(stderr, result->ending.gaps);
    fputc('\n', stderr);
  }
  if (result->ending.gaps >> GAP_CHILD_PROCESS & 1 && result->threads == 1)
    cli_message(&tool, "if a script starts the threaded program, have it do so with exec");
  if (!result->status) return;
  char *name = shell_word(output);
  cli_message(&tool, "to repeat this run: rrreplay %s", name);
  free(name);
}

int main(int argc, char **argv) {
  const struct cli_arguments arguments = cli_parse(&tool, argc, argv);
  if (!arguments.command) cli_usage_error(&tool, "no program to record");
  if (runs && !until_fail) cli_usage_error(&tool, "--runs needs --until-fail");

  struct error error;
  struct trace_file file;
  struct run_options options = {.timeout = timeout,
                                .output = &file,
                                .publish_early = !until_fail,
                                .omit_environment = no_env,
                                .tool = tool.name,
                                .messages = stderr};
  const int refusal = program_resolve(arguments.command, &options.command, &error);
  if (refusal) {
    cli_message(&tool, "%s", error.message);
    return refusal;
  }
  if (!seeded && getrandom(&seed, sizeof(uint32_t), 0) < 0) seed = (uint64_t)getpid();
  options.command.seed = seed;
  if (serial) options.command.flags |= TRACE_SERIAL;
  if (chaos) options.command.flags |= TRACE_CHAOS;
  if (spawn_can_fix_layout()) options.command.flags |= TRACE_FIXED_LAYOUT;
  if (!trace_file_create(&file, output, &error)) cli_fail(&tool, "%s", error.message);

  const struct run_result result =
      until_fail ? repeat_until_failure(&options, runs) : run_program(&options);
  if (result.recorded) {
    keep(&file, &result);
  } else {
    trace_file_abandon(&file);
  }
  program_release(&options.command);
  return result.status;
}
