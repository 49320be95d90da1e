/* A copy of a process's memory, from which it can be put back as it was.
 *
 * Most of a short run in a fork goes into page faults and page tables. A run in the same address
 * space finds those ready, and comparing a few hundred pages afterwards costs far less.
 *
 * Only one thread may be in the address space during these calls, on a stack in the image's room.
 * They change none of the memory that they copy. */
#ifndef LIBRR_RUNTIME_SERIAL_IMAGE_H
#define LIBRR_RUNTIME_SERIAL_IMAGE_H

#include <stdbool.h>
#include <stddef.h>

struct image;

/* An empty one, with `room` bytes for the caller that are never put back. */
struct image *image_new(size_t room);
void *image_room(struct image *image);

/* False if there is too much memory, or /proc does not tell enough. */
bool image_take(struct image *image);

/* Unmaps all that is new, and undoes every write to private memory. False if a mapping of the image
 * is gone or changed, or a read-only one was written: the process must then run no program code. */
bool image_restore(struct image *image);

/* For a process that has inherited the image's descriptors. */
void image_close_descriptors(const struct image *image);

#endif
