/* Which frames of a stack a reader cares about. */
#ifndef LIBRR_TRACE_FRAMES_H
#define LIBRR_TRACE_FRAMES_H

#include "trace/trace.h"

/* False in a system header or library. */
bool frame_is_users(const struct frame *frame);

/* How many frames are left without the outermost ones, by which the C and C++ libraries start a
 * program or a thread. A stack with nothing else is left whole. */
size_t frames_above_start(const struct stack *stack);

#endif
