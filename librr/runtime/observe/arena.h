/* The observer's memory. It lies apart from everything else, even from runtime_map, so that an
 * observed run has the addresses of one that is not. */
#ifndef LIBRR_RUNTIME_OBSERVE_ARENA_H
#define LIBRR_RUNTIME_OBSERVE_ARENA_H

#include <stddef.h>
#include <stdint.h>

#include "support/atomics.h"

/* Zeroed, aligned to a cache line if it is that large, and never freed. */
void *arena_take(size_t size) __attribute__((returns_nonnull));

/* The table at `*place`, which is made at first use. Threads may race for that. */
void *arena_make_table(void **place, size_t size) __attribute__((returns_nonnull));
#define ARENA_TABLE(place, count)                                                    \
  __extension__({                                                                    \
    __typeof__(*(place)) table_ = load_acquire(place);                               \
    likely(table_) ? table_                                                          \
                   : (__typeof__(table_))arena_make_table(                           \
                         (void **)(place), (count) * sizeof(__typeof__(table_[0]))); \
  })

#endif
