/* The documents that come from a command's declaration. */
#ifndef LIBRR_SUPPORT_CLI_PRINT_H
#define LIBRR_SUPPORT_CLI_PRINT_H

#include <stdio.h>

#include "support/cli.h"

/* The options that every command has. */
extern const struct cli_option cli_common_options[];

/* NOLINTBEGIN(bugprone-macro-parentheses): `option` is a name that it declares */
#define FOR_EACH_OPTION(option, table) \
  for (const struct cli_option *option = (table); (option) && (option)->name; (option)++)
/* NOLINTEND(bugprone-macro-parentheses) */

void cli_print_usage(FILE *out, const struct cli *cli);
void cli_print_help(FILE *out, const struct cli *cli);
void cli_print_man_page(FILE *out, const struct cli *cli);
void cli_print_completion(FILE *out, const struct cli *cli);

#endif
