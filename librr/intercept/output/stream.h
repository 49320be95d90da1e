/* The order of the calls on a FILE. Each takes a gate of ours before libc's own lock.
 *
 * Which thread gets which line of a stream that it reads decides what the program does, so that
 * order is strict. The order of output is best effort. */
#ifndef LIBRR_INTERCEPT_OUTPUT_STREAM_H
#define LIBRR_INTERCEPT_OUTPUT_STREAM_H

#include <stdio.h>

#include "intercept/output/gate.h"

struct stay stream_enter(FILE *file);
bool stream_is_mine(FILE *file);

/* The FILE is about to be closed, or has just been opened. */
void stream_forget(FILE *file);

#endif
