/* The streams of popen. */
#ifndef LIBRR_INTERCEPT_INPUT_CHILDREN_H
#define LIBRR_INTERCEPT_INPUT_CHILDREN_H

#include <stdbool.h>
#include <stdio.h>

bool children_is_command(const FILE *file);

/* As pclose, once the stream is flushed. */
int children_close(FILE *file);

#endif
