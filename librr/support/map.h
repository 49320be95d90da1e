/* A hash table from non-zero integers to integers. All zero is empty. */
#ifndef LIBRR_SUPPORT_MAP_H
#define LIBRR_SUPPORT_MAP_H

#include <stddef.h>
#include <stdint.h>

struct map {
  struct map_cell {
    uint64_t key, value;
  } * cells;
  size_t count, capacity;
};

/* 0 if the key is absent. */
uint64_t map_get(const struct map *map, uint64_t key);

/* Where the key's value is, 0 at first. The address lasts until the next key is added. */
uint64_t *map_at(struct map *map, uint64_t key);

void map_free(struct map *map);

/* Never 0, so it can be a key. */
uint64_t hash_bytes(const void *bytes, size_t size);

#endif
