#include "support/map.h"

#include <stdlib.h>

#include "support/hash.h"
#include "support/memory.h"

static struct map_cell *find(const struct map *map, uint64_t key) {
  for (size_t at = hash_place(key, 32);; at++) {
    struct map_cell *cell = &map->cells[at & (map->capacity - 1)];
    if (!cell->key || cell->key == key) return cell;
  }
}

uint64_t map_get(const struct map *map, uint64_t key) {
  return map->cells ? find(map, key)->value : 0;
}

static void grow(struct map *map) {
  const struct map old = *map;
  map->capacity = old.capacity ? 2 * old.capacity : 16;
  map->cells = allocate(map->capacity, sizeof *map->cells);
  for (size_t i = 0; i < old.capacity; i++)
    if (old.cells[i].key) *find(map, old.cells[i].key) = old.cells[i];
  free(old.cells);
}

uint64_t *map_at(struct map *map, uint64_t key) {
  if (4 * map->count >= 3 * map->capacity) grow(map);
  struct map_cell *cell = find(map, key);
  map->count += !cell->key;
  cell->key = key;
  return &cell->value;
}

void map_free(struct map *map) {
  free(map->cells);
  *map = (struct map){0};
}

uint64_t hash_bytes(const void *bytes, size_t size) {
  uint64_t hash = UINT64_C(0xcbf29ce484222325); /* FNV-1a */
  for (size_t i = 0; i < size; i++)
    hash = (hash ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001b3);
  return hash ? hash : 1;
}
