/* How rrshow and rrdiff replay a trace, for the stacks and values that it does not hold. */
#ifndef LIBRR_ANALYSIS_REPLAYER_H
#define LIBRR_ANALYSIS_REPLAYER_H

#include "launch/observer.h"
#include "support/cli.h"

struct replayer {
  const struct cli *tool; /* for messages */
  char **command;         /* a moved or rebuilt program and its arguments, or NULL */
  bool forbidden;
};

/* Parses "FILE... [-- PROG ARGS...]" and "-- FILE...", and returns exactly `count` files. */
char **replayer_parse(struct replayer *replayer, const struct cli *tool, int argc, char **argv,
                      int count);

/* An observer that says what it runs, and stops once it has seen all that was asked for. */
struct observer *replayer_open(const struct replayer *replayer, struct trace *trace);

#endif
