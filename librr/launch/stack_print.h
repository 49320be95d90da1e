#ifndef LIBRR_LAUNCH_STACK_PRINT_H
#define LIBRR_LAUNCH_STACK_PRINT_H

#include <stdio.h>

#include "trace/trace.h"

/* Prints a line for each frame: "#0 function at file:line", or where there is no debug information
 * "#0 function in module+0x1a2b". */
void stack_print(FILE *out, const struct stack *stack, const char *indent);

#endif
