/* Terminal colour: fprintf(out, "%sdiverged%s", colour(out, COLOUR_RED), colour(out, COLOUR_OFF)).
 */
#ifndef LIBRR_SUPPORT_COLOUR_H
#define LIBRR_SUPPORT_COLOUR_H

#include <stdbool.h>
#include <stdio.h>

enum colour {
  COLOUR_OFF,
  COLOUR_BOLD,
  COLOUR_DIM,
  COLOUR_RED,
  COLOUR_GREEN,
  COLOUR_YELLOW,
  COLOUR_CYAN,
};

/* Whether `out` is a terminal that understands escape sequences, and so may show progress. */
bool is_terminal(FILE *out);

/* The escape sequence, or "" if `out` is no such terminal or NO_COLOR is set. */
const char *colour(FILE *out, enum colour which);

#endif
