/* Replaying under gdb. The tool stays as gdb's parent, and supervises each `run` with a fresh
 * channel. gdb starts the program through an exec-wrapper, which is the tool again: that asks the
 * supervisor for the exact command and becomes it, so neither gdb nor its shell leaves a mark. */
#ifndef LIBRR_LAUNCH_DEBUGGER_H
#define LIBRR_LAUNCH_DEBUGGER_H

#include "launch/run.h"

struct debugger_options {
  const char *stop_at;          /* "THREAD:EVENT", or NULL */
  const char *const *arguments; /* for gdb */
  size_t argument_count;
};

/* Call this first in main. It does not return if this process is the exec-wrapper. */
void debugger_be_wrapper_if_asked(int argc, char **argv);

/* Returns the status for the tool: gdb's, unless the last run diverged. */
int debugger_run(const struct run_options *run, const struct debugger_options *options);

#endif
