/* Random bytes from the kernel. */
#ifndef LIBRR_INTERCEPT_INPUT_ENTROPY_H
#define LIBRR_INTERCEPT_INPUT_ENTROPY_H

#include <stddef.h>

/* If the runs of a search are to be alike, overwrites the bytes with this thread's next ones. */
void entropy_steady(void *bytes, size_t size);

#endif
