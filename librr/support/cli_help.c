/* The usage lines and --help. */
#include <string.h>

#include "support/cli_print.h"

enum { WIDTH = 80, OPTION_COLUMN = 26, STATUS_COLUMN = 12, EXAMPLE_COLUMN = 6 };

/* Fills lines from column `indent`, where the cursor already is, up to a newline or the end. */
static void print_paragraph(FILE *out, const char *text, int indent) {
  int column = indent;
  while (*text && *text != '\n') {
    const int length = (int)strcspn(text, " \n");
    if (column > indent && column + 1 + length > WIDTH) {
      fprintf(out, "\n%*s", indent, "");
      column = indent;
    }
    column += fprintf(out, "%s%.*s", column > indent ? " " : "", length, text);
    text += length;
    text += strspn(text, " ");
  }
  fputc('\n', out);
}

static void print_description(FILE *out, const char *text) {
  bool after_verbatim = false;
  while (*text) {
    const int length = (int)strcspn(text, "\n");
    const bool verbatim = *text == ' ';
    if (!verbatim || !after_verbatim) fputc('\n', out);
    if (verbatim) {
      fprintf(out, "%.*s\n", length, text);
    } else {
      print_paragraph(out, text, 0);
    }
    after_verbatim = verbatim;
    text += length;
    text += strspn(text, "\n");
  }
}

/* Ends a line that has reached `column` with `meaning`, which starts at `indent`. */
static void print_meaning(FILE *out, int column, const char *meaning, int indent) {
  if (column + 2 > indent) {
    fputc('\n', out);
    column = 0;
  }
  fprintf(out, "%*s", indent - column, "");
  print_paragraph(out, meaning, indent);
}

static void print_option(FILE *out, const struct cli_option *option) {
  int column = option->letter ? fprintf(out, "  -%c, ", option->letter) : fprintf(out, "      ");
  column += fprintf(out, "--%s", option->name);
  if (option->argument) column += fprintf(out, " %s", option->argument);
  print_meaning(out, column, option->help, OPTION_COLUMN);
}

static void print_entries(FILE *out, const char *title, const struct cli_entry *entries,
                          int indent) {
  if (!entries) return;
  fprintf(out, "\n%s:\n", title);
  for (const struct cli_entry *entry = entries; entry->term; entry++)
    print_meaning(out, fprintf(out, "  %s", entry->term), entry->meaning, indent);
}

void cli_print_usage(FILE *out, const struct cli *cli) {
  for (const char *const *line = cli->usage; *line; line++)
    fprintf(out, "%s %s %s\n", line == cli->usage ? "Usage:" : "      ", cli->name, *line);
}

void cli_print_help(FILE *out, const struct cli *cli) {
  fprintf(out, "%s: %s\n\n", cli->name, cli->summary);
  cli_print_usage(out, cli);
  print_description(out, cli->description);
  fputs("\nOptions:\n", out);
  FOR_EACH_OPTION(option, cli->options) print_option(out, option);
  FOR_EACH_OPTION(option, cli_common_options) print_option(out, option);
  print_entries(out, "Exit status", cli->statuses, STATUS_COLUMN);
  print_entries(out, "Examples", cli->examples, EXAMPLE_COLUMN);
}
