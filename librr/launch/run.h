/* One supervised run of a program: recorded, replayed, or both. */
#ifndef LIBRR_LAUNCH_RUN_H
#define LIBRR_LAUNCH_RUN_H

#include <stdio.h>

#include "launch/layovers.h"
#include "launch/serial.h"
#include "launch/spawn.h"
#include "launch/status.h"
#include "launch/trace_file.h"
#include "trace/reader.h"
#include "trace/sequences.h"

struct run_options {
  /* A NULL directory or environment means ours. TRACE_CHAOS and the seed apply to this run. */
  struct command command;
  struct redirection redirection;
  double timeout; /* in seconds, or 0 */

  /* What to enforce: at most one of these. */
  struct trace *trace;
  const struct sequences *sequences;

  /* For a replay that starts again: see reorder.h. */
  struct pace_moves moves;
  struct shown shown;
  bool keeps_output_order; /* the recorded program diverges rather than give it up */
  bool runs_on; /* after a thread has strayed, the others go on, but none is waited for long */
  bool needs_no_stacks;

  const struct serial_order *serial; /* optional, with TRACE_SERIAL: a run that a search found */
  struct observer *observer;         /* or NULL; only with a trace */
  struct debuggee *debuggee;         /* or NULL: a process that gdb has started, to run in */

  struct trace_file *output; /* or NULL. The caller commits or abandons it. */
  bool publish_early;        /* as soon as the runtime is in */
  bool omit_environment;

  const char *tool; /* the name before each message */
  FILE *messages;
};

struct run_result {
  int status;           /* for the tool to exit with; any cause has gone to `messages` */
  struct ending ending; /* ENDING_CUT if the program never ran, or the tool failed */
  bool recorded;        /* `output` holds a whole trace */
  uint32_t threads;     /* how many the program had in all */
  int interruption;     /* a signal that asked the tool to stop, or 0 */

  /* For a replay that is to start again. */
  bool may_start_again; /* it diverged for no known cause, and what it printed is known */
  bool misprinted;      /* only for the order of output */
  struct pace_blame blamed;
  uint32_t instructions; /* as in struct pace_channel */
  struct event misstep;  /* what the first thread to stray did */
  struct standing standing;
  struct shown shown;
};

struct run_result run_program(const struct run_options *options);

#endif
