/* Mapping a file from outside, such as stdin. A replay does not have that file, so in every run the
 * program gets a copy, which is read as any input is. */
#ifndef LIBRR_INTERCEPT_INPUT_SNAPSHOT_H
#define LIBRR_INTERCEPT_INPUT_SNAPSHOT_H

#include <stdbool.h>
#include <sys/types.h>

/* The arguments are mmap's. Call the first for every mapping of a file: that counts as a read. */
bool snapshot_is_needed(int descriptor, int protection, int flags);
void *snapshot_map(void *address, size_t size, int protection, int flags, int descriptor,
                   off_t offset);

#endif
