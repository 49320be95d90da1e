/* The man page, in roff. */
#include <ctype.h>
#include <string.h>

#include "support/cli_print.h"

/* Prints one line of `text` so that none of it is taken for a request, and so that commands can be
 * pasted from the page. Returns where that line ends. */
static const char *print_text(FILE *out, const char *text) {
  if (*text == '.') fputs("\\&", out);
  for (; *text && *text != '\n'; text++) {
    switch (*text) {
      case '\\': fputs("\\e", out); break;
      case '-': fputs("\\-", out); break;
      case '\'': fputs("\\(aq", out); break;
      case '`': fputs("\\(ga", out); break;
      default: fputc(*text, out);
    }
  }
  return text;
}

static const char *print_between(FILE *out, const char *before, const char *text,
                                 const char *after) {
  fputs(before, out);
  const char *end = print_text(out, text);
  fputs(after, out);
  return end;
}

static void print_description(FILE *out, const char *text) {
  bool after_verbatim = false;
  while (*text) {
    const bool verbatim = *text == ' ';
    if (!verbatim || !after_verbatim) fputs(".PP\n", out);
    text = print_between(out, verbatim ? ".nf\n" : "", text, verbatim ? "\n.fi\n" : "\n");
    text += strspn(text, "\n");
    after_verbatim = verbatim;
  }
}

static void print_option(FILE *out, const struct cli_option *option) {
  fputs(".TP\n", out);
  if (option->letter) fprintf(out, "\\fB\\-%c\\fR, ", option->letter);
  print_between(out, "\\fB\\-\\-", option->name, "\\fR");
  if (option->argument) print_between(out, " \\fI", option->argument, "\\fR");
  print_between(out, "\n", option->help, "\n");
}

static void print_entries(FILE *out, const char *title, const struct cli_entry *entries) {
  if (!entries) return;
  fprintf(out, ".SH %s\n", title);
  for (const struct cli_entry *entry = entries; entry->term; entry++) {
    print_between(out, ".TP\n\\fB", entry->term, "\\fR\n");
    print_between(out, "", entry->meaning, "\n");
  }
}

static void print_see_also(FILE *out, const char *names) {
  fputs(".SH SEE ALSO\n", out);
  while (*names) {
    const int length = (int)strcspn(names, " ");
    fprintf(out, ".BR %.*s (1)%s\n", length, names, names[length] ? "," : "");
    names += length;
    names += strspn(names, " ");
  }
}

void cli_print_man_page(FILE *out, const struct cli *cli) {
  fputs(".TH ", out);
  for (const char *letter = cli->name; *letter; letter++)
    fputc(toupper((unsigned char)*letter), out);
  fprintf(out, " 1 \"\" \"librr %s\" \"librr manual\"\n.nh\n.ad l\n", LIBRR_VERSION);
  fprintf(out, ".SH NAME\n%s", cli->name);
  print_between(out, " \\- ", cli->summary, "\n.SH SYNOPSIS\n");
  for (const char *const *line = cli->usage; *line; line++) {
    fprintf(out, "%s.B %s\n", line == cli->usage ? "" : ".br\n", cli->name);
    print_between(out, "", *line, "\n");
  }
  fputs(".SH DESCRIPTION\n", out);
  print_description(out, cli->description);
  fputs(".SH OPTIONS\n", out);
  FOR_EACH_OPTION(option, cli->options) print_option(out, option);
  FOR_EACH_OPTION(option, cli_common_options) print_option(out, option);
  print_entries(out, "EXIT STATUS", cli->statuses);
  print_entries(out, "EXAMPLES", cli->examples);
  if (cli->see_also) print_see_also(out, cli->see_also);
}
