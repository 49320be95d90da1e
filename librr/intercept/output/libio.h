/* glibc's streams reach the kernel through tables of functions, not through the public read and
 * write. We change those tables, so that a stream's descriptor is treated like any other. */
#ifndef LIBRR_INTERCEPT_OUTPUT_LIBIO_H
#define LIBRR_INTERCEPT_OUTPUT_LIBIO_H

#include <stdbool.h>
#include <stdio.h>

void libio_divert(void);

bool libio_may_read(const FILE *file);

#endif
