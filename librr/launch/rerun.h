/* The command that replays a trace. */
#ifndef LIBRR_LAUNCH_RERUN_H
#define LIBRR_LAUNCH_RERUN_H

#include <stdio.h>

#include "launch/program.h"
#include "trace/reader.h"

/* Fills in the recorded command, or `arguments` in its place if they are not NULL, and says on
 * `messages` what will run: a trace may come from anyone. Returns 0, or an enum status with the
 * cause in `error`. It borrows from the trace; free the rest with program_release. */
int rerun_prepare(const struct trace *trace, char **arguments, const char *tool, FILE *messages,
                  struct command *command, struct error *error);

#endif
