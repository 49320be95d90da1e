#include "support/colour.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool is_terminal(FILE *out) {
  const char *terminal = getenv("TERM");
  return isatty(fileno(out)) && !(terminal && strcmp(terminal, "dumb") == 0);
}

const char *colour(FILE *out, enum colour which) {
  static const char *const sequences[] = {
      [COLOUR_OFF] = "\033[0m",   [COLOUR_BOLD] = "\033[1m",   [COLOUR_DIM] = "\033[2m",
      [COLOUR_RED] = "\033[31m",  [COLOUR_GREEN] = "\033[32m", [COLOUR_YELLOW] = "\033[33m",
      [COLOUR_CYAN] = "\033[36m",
  };
  const char *refusal = getenv("NO_COLOR");
  return !(refusal && *refusal) && is_terminal(out) ? sequences[which] : "";
}
