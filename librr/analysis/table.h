/* A VECTOR that is indexed by a thread's or an object's number, and grows to any index. */
#ifndef LIBRR_ANALYSIS_TABLE_H
#define LIBRR_ANALYSIS_TABLE_H

#include "support/memory.h"

/* The address of an item, which is zero at first. It lasts until the table grows. */
#define TABLE_AT(table, index)                                                                     \
  (__builtin_expect((size_t)(index) < (table)->count, 1)                                           \
       ? &(table)->items[index]                                                                    \
       : ((table)->count = (size_t)(index) + 1,                                                    \
          (table)->items =                                                                         \
              reserve((table)->items, &(table)->capacity, (table)->count, sizeof *(table)->items), \
          &(table)->items[index]))

#endif
