/* Places for the program's own mappings, where it leaves the address to the kernel. A place is only
 * an offer: the caller maps with MAP_FIXED_NOREPLACE, and lets the kernel choose if that fails. */
#ifndef LIBRR_RUNTIME_HEAP_MAPPING_H
#define LIBRR_RUNTIME_HEAP_MAPPING_H

#include <stdbool.h>
#include <stddef.h>

/* NULL if there is none, as in a muted thread. */
void *mapping_place(size_t size);

/* Notes that a mapping has grown in place. False, with nothing noted, if its place has no room. */
bool mapping_grow(void *start, size_t old_size, size_t new_size);

/* The range is no longer mapped. A place that is all unmapped is offered again. */
void mapping_vacate(void *start, size_t size);

/* The same for what lies between the two sizes, if anything. */
void mapping_shrink(void *start, size_t old_size, size_t new_size);

/* Whether any place is taken. */
bool mapping_exists(void);

#endif
