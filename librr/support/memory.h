/* Allocation for the tools. Running out of memory ends the tool with a message, so none of these
 * returns NULL. */
#ifndef LIBRR_SUPPORT_MEMORY_H
#define LIBRR_SUPPORT_MEMORY_H

#include <stddef.h>

/* The exit status for running out of memory: each tool's status for trouble of its own. */
extern int out_of_memory_status;
_Noreturn void out_of_memory(void);

void *allocate(size_t count, size_t size) __attribute__((returns_nonnull)); /* zeroed */
char *copy_text(const char *text) __attribute__((returns_nonnull));
char *format_text(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* Returns `items` with room for `needed` of them. New room is zeroed. */
void *reserve(void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* A growing array. All zero is empty; free `items` when done. */
#define VECTOR(type)        \
  struct {                  \
    type *items;            \
    size_t count, capacity; \
  }

/* Adds one item at the end and gives its address. */
#define VECTOR_ADD(vector)                                                              \
  ((vector)->items = reserve((vector)->items, &(vector)->capacity, (vector)->count + 1, \
                             sizeof(__typeof__(*(vector)->items))),                     \
   &(vector)->items[(vector)->count++])

#endif
