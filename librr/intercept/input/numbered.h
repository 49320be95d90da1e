/* The inputs and outputs that a program asks for through `syscall`. */
#ifndef LIBRR_INTERCEPT_INPUT_NUMBERED_H
#define LIBRR_INTERCEPT_INPUT_NUMBERED_H

#include <stdbool.h>

/* If the call is one of those, makes it as the named function would, and returns true. */
bool numbered_call(long number, const long arguments[6], long *result);

#endif
