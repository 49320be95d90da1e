/* The commands that prepare gdb. */
#ifndef LIBRR_LAUNCH_DEBUGGER_SCRIPT_H
#define LIBRR_LAUNCH_DEBUGGER_SCRIPT_H

#include <stdbool.h>
#include <stdio.h>

/* `socket` is the wrapper's end. If the program calls exec, `first_image` is what it starts as;
 * otherwise it is NULL. */
void script_write(FILE *out, int socket, const char *first_image);

#endif
