/* Finding the program, and refusing early one that the runtime cannot get into. */
#ifndef LIBRR_LAUNCH_PROGRAM_H
#define LIBRR_LAUNCH_PROGRAM_H

#include "launch/status.h"
#include "support/error.h"
#include "trace/trace.h"

/* Both return 0, or an enum status with the cause in `error`. */

/* Fills in the command that a shell would run here and now for `arguments`. It borrows those and
 * the environment; free the rest with program_release. */
int program_resolve(char **arguments, struct command *command, struct error *error);
void program_release(struct command *command);

int program_check(const char *path, struct error *error);

#endif
