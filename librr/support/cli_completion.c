/* The bash completion. Where it offers nothing, bash falls back to file names. */
#include <string.h>

#include "support/cli_print.h"

/* One arm of the `case` that completes the value of the option before the cursor. */
static void print_value_arm(FILE *out, const struct cli_option *option) {
  fprintf(out, "    --%s", option->name);
  if (option->letter) fprintf(out, " | -%c", option->letter);
  fputs(") ", out);
  if (strcmp(option->argument, "FILE") != 0) fputs("compopt +o default 2>/dev/null; ", out);
  if (option->choices) {
    fputs("mapfile -t COMPREPLY < <(compgen -W '", out);
    for (const char *const *choice = option->choices; *choice; choice++)
      fprintf(out, "%s ", *choice);
    fputs("' -- \"$word\"); ", out);
  }
  fputs("return ;;\n", out);
}

/* A command is offered after the tool or a flag, and a path is left to bash. */
static void print_operands(FILE *out, const struct cli *cli) {
  if (cli->list_option)
    fprintf(out,
            "    mapfile -t COMPREPLY < <(compgen -W \"$(\"$1\" %s | cut -d ' ' -f 1)\" -- "
            "\"$word\")\n",
            cli->list_option);
  if (cli->operands == CLI_PROGRAM)
    fputs(
        "    [[ -z $word || $word == [./~]* || $word == */* || $3 != @(-*|\"$1\") ]] ||\n"
        "      mapfile -t COMPREPLY < <(compgen -c -- \"$word\")\n",
        out);
}

void cli_print_completion(FILE *out, const struct cli *cli) {
  fprintf(out,
          "_librr_%s() {\n"
          "  local word=$2 earlier\n"
          "  COMPREPLY=()\n"
          "  for earlier in \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"; do\n"
          "    [[ $earlier == -- ]] && return\n"
          "  done\n"
          "  case $3 in\n",
          cli->name);
  FOR_EACH_OPTION(option, cli->options) {
    if (option->argument) print_value_arm(out, option);
  }
  fputs("  esac\n  if [[ $word != -* ]]; then\n", out);
  print_operands(out, cli);
  fputs("    return 0\n  fi\n  mapfile -t COMPREPLY < <(compgen -W '", out);
  FOR_EACH_OPTION(option, cli->options) fprintf(out, "--%s ", option->name);
  FOR_EACH_OPTION(option, cli_common_options) fprintf(out, "--%s ", option->name);
  fprintf(out, "' -- \"$word\")\n}\ncomplete -o default -F _librr_%s %s\n", cli->name, cli->name);
}
