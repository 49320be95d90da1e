/* Sorts bytes by a small key in flat memory, and keeps those of one key in their order. What does
 * not fit in memory goes to a temporary file, as sorted runs. */
#ifndef LIBRR_ANALYSIS_SHOW_SORTER_H
#define LIBRR_ANALYSIS_SHOW_SORTER_H

#include "support/error.h"
#include "trace/cursor.h"
#include "trace/fields.h"

enum { SORTER_ITEM_BYTES = 16 };

struct sorter;

struct sorter *sorter_open(size_t memory);
void sorter_close(struct sorter *sorter);

/* An item has at most SORTER_ITEM_BYTES. Keys index an array. */
bool sorter_add(struct sorter *sorter, size_t key, const uint8_t item[SORTER_ITEM_BYTES],
                size_t size, struct error *error);

/* After the last addition: the next whole items, all of one key. They last until the next call. */
enum next sorter_next(struct sorter *sorter, size_t *key, struct fields *items,
                      struct error *error);

#endif
