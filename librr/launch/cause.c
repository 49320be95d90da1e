#include "launch/cause.h"

#include <string.h>

#include "launch/instrumented.h"
#include "launch/io.h"
#include "support/text.h"
#include "trace/describe.h"

static bool arguments_differ(const struct session *session) {
  char *const *ours = session->options->command.arguments;
  char *const *recorded = session->options->trace->command.arguments;
  if (!*ours || !*recorded) return false;
  for (ours++, recorded++; *ours && *recorded; ours++, recorded++)
    if (strcmp(*ours, *recorded) != 0) return true;
  return *ours || *recorded;
}

bool cause_program_differs(const struct session *session) {
  return session->names.rebuilt || arguments_differ(session);
}

bool cause_is_known(const struct session *session) {
  return cause_program_differs(session) || io_has_changed_files(session);
}

void cause_print(struct session *session) {
  FILE *out = session->options->messages;
  const struct trace *trace = session->options->trace;
  io_print_warnings(session);
  fputs("likely cause: ", out);
  if (!trace) {
    fputs("the sequences are not an execution of this program", out);
  } else if (arguments_differ(session)) {
    fputs("the arguments differ from the recorded command, which was: ", out);
    print_shell_command(out, trace->command.arguments);
  } else if (io_print_cause(session)) {
    fputs(" (a replay opens files again, and repeats the program's writes)", out);
  } else if (session->names.rebuilt) {
    fputs("the program or one of its libraries has changed since the recording", out);
  } else {
    if (trace->ending.gaps) {
      fputs("the recording did not capture ", out);
      describe_gaps(out, trace->ending.gaps);
      fputs("; or ", out);
    }
    if (!trace->command.environment) fputs("the environment, which the trace lacks; or ", out);
    fputs(trace_has_accesses(trace)
              ? "a data race or an atomic in code that rrcc did not instrument, such as a library "
                "or inline assembly. Build that with rrcc too, or record with --serial"
              : "a data race or an atomic that the recording did not see. "
                "Build with rrcc, or record with --serial",
          out);
  }
  fputc('\n', out);
}
