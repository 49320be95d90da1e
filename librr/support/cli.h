/* A command's interface, declared once. Parsing, --help, --version, the man page and the bash
 * completion all come from that declaration:
 *
 *     static const char *output = "trace.zst";
 *     static const struct cli tool = {
 *         .name = "rrtrace",
 *         .summary = "record a run of a threaded program",
 *         .usage = CLI_LINES("[OPTIONS] PROG [ARGS...]"),
 *         .description = "A paragraph.\nAnother.",
 *         .options = CLI_OPTIONS({'o', "output", "FILE", "Write to FILE.", .text = &output}),
 *         .statuses = CLI_STATUSES({"125", "The tool failed."}),
 *         .examples = CLI_EXAMPLES({"rrtrace ./prog", "Record ./prog."}),
 *         .operands = CLI_PROGRAM,
 *         .trouble_status = 125,
 *     };
 */
#ifndef LIBRR_SUPPORT_CLI_H
#define LIBRR_SUPPORT_CLI_H

#include <stdbool.h>
#include <stdint.h>

#include "support/memory.h"

struct cli_list {
  VECTOR(const char *) values;
};

struct cli_option {
  char letter;          /* or 0 */
  const char *name;     /* without the dashes */
  const char *argument; /* such as "FILE"; NULL for a flag or a mode */
  const char *help;

  /* Where the value goes. Set one; it is left alone unless the option is given. */
  bool *flag;
  int *mode; /* gets `value`. Options that share a mode exclude each other. */
  const char **text;
  uint64_t *number; /* from `minimum` to `maximum`, which has no limit if it is 0 */
  double *seconds;  /* more than 0; the user may add ms, s, m or h */
  struct cli_list *list;

  int value;
  uint64_t minimum, maximum;
  const char *const *choices; /* CLI_LINES: all that `text` may be, or NULL for anything */
  bool *given;                /* optional: set when the option appears */
};

/* An exit status and its meaning, or a command line and what it does. */
struct cli_entry {
  const char *term, *meaning;
};

enum cli_operand_kind {
  CLI_FILES,              /* options and operands mix, and all after `--` is an operand */
  CLI_PROGRAM,            /* the first operand, or `--`, starts the command */
  CLI_FILES_THEN_PROGRAM, /* options and operands mix, and `--` starts the command */
};

struct cli {
  const char *name;
  const char *summary;      /* one line, in lower case, with no full stop */
  const char *const *usage; /* each without the command's name */
  const char *description;  /* a line is a paragraph; one that starts with a space is kept as is */
  const struct cli_option *options;
  const struct cli_entry *statuses, *examples;
  const char *see_also; /* other commands, such as "rrreplay rrshow", or NULL */
  enum cli_operand_kind operands;
  const char *list_option; /* prints a line for each possible operand, which starts it; or NULL */
  int trouble_status;      /* for a usage error, and for running out of memory */
};

#define CLI_LINES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define CLI_OPTIONS(...) ((const struct cli_option[]){__VA_ARGS__, {0}})
#define CLI_STATUSES(...) ((const struct cli_entry[]){__VA_ARGS__, {0}})
#define CLI_EXAMPLES(...) ((const struct cli_entry[]){__VA_ARGS__, {0}})

/* Both vectors end with NULL and lie in argv. */
struct cli_arguments {
  char **operands;
  int operand_count;
  char **command; /* the program and its arguments, or NULL if none was given */
};

/* Stores the options and reorders argv. It exits after --help, --version or a usage error. */
struct cli_arguments cli_parse(const struct cli *cli, int argc, char **argv);

/* Prints "NAME: message" to stderr, with control characters escaped. */
void cli_message(const struct cli *cli, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each prints such a message and exits with the trouble status. A usage error adds the usage. */
_Noreturn void cli_fail(const struct cli *cli, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
_Noreturn void cli_usage_error(const struct cli *cli, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Flushes stdout and returns `status`, or fails if any output was lost. */
int cli_finish(const struct cli *cli, int status);

#endif
