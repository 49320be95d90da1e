#include "analysis/show/sorter.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "analysis/table.h"
#include "trace/files.h"

#define NO_KEY SIZE_MAX

/* In the file, this comes before the bytes of each key in a run. NO_KEY ends the run. */
struct heading {
  size_t key, size;
};

struct run {
  struct heading heading;
  uint64_t offset; /* of the bytes under that heading */
};

struct sorter {
  size_t memory, memory_limit;
  VECTOR(struct buffer) piles; /* by key */
  VECTOR(struct run) runs;
  int file;
  uint64_t file_size;
  struct buffer staged; /* on their way to the file, or back */
  size_t key, run;      /* where reading goes on */
};

struct sorter *sorter_open(size_t memory) {
  struct sorter *sorter = allocate(1, sizeof *sorter);
  sorter->memory_limit = memory;
  sorter->file = -1;
  return sorter;
}

void sorter_close(struct sorter *sorter) {
  for (size_t key = 0; key < sorter->piles.count; key++) buffer_free(&sorter->piles.items[key]);
  if (sorter->file >= 0) close(sorter->file);
  buffer_free(&sorter->staged);
  free(sorter->piles.items);
  free(sorter->runs.items);
  free(sorter);
}

static bool spill(struct sorter *sorter, struct error *error) {
  if (sorter->file < 0) sorter->file = scratch_open(error);
  if (sorter->file < 0) return false;
  struct buffer *staged = &sorter->staged;
  staged->size = sorter->memory = 0;
  for (size_t key = 0; key < sorter->piles.count; key++) {
    struct buffer *pile = &sorter->piles.items[key];
    if (pile->size)
      buffer_append(staged, &(struct heading){key, pile->size}, sizeof(struct heading));
    buffer_append(staged, pile->bytes, pile->size);
    buffer_free(pile);
  }
  buffer_append(staged, &(struct heading){NO_KEY, 0}, sizeof(struct heading));
  struct run *run = VECTOR_ADD(&sorter->runs);
  memcpy(&run->heading, staged->bytes, sizeof run->heading);
  run->offset = sorter->file_size + sizeof run->heading;
  sorter->file_size += staged->size;
  return file_write(sorter->file, staged->bytes, staged->size) || scratch_fail(error);
}

bool sorter_add(struct sorter *sorter, size_t key, const uint8_t item[SORTER_ITEM_BYTES],
                size_t size, struct error *error) {
  struct buffer *pile = TABLE_AT(&sorter->piles, key);
  if (pile->size + SORTER_ITEM_BYTES > pile->capacity) buffer_room(pile, SORTER_ITEM_BYTES);
  memcpy(pile->bytes + pile->size, item, SORTER_ITEM_BYTES);
  pile->size += size;
  sorter->memory += size;
  return sorter->memory < sorter->memory_limit || spill(sorter, error);
}

static enum next read_back(struct sorter *sorter, struct run *run, struct fields *items,
                           struct error *error) {
  const size_t size = run->heading.size, with_next = size + sizeof run->heading;
  sorter->staged.size = 0;
  uint8_t *bytes = buffer_room(&sorter->staged, with_next);
  if (!file_read_at(sorter->file, bytes, with_next, run->offset)) {
    scratch_fail(error);
    return NEXT_FAILED;
  }
  memcpy(&run->heading, bytes + size, sizeof run->heading);
  run->offset += with_next;
  *items = (struct fields){.at = bytes, .end = bytes + size};
  return NEXT_FOUND;
}

enum next sorter_next(struct sorter *sorter, size_t *key, struct fields *items,
                      struct error *error) {
  while (sorter->key < sorter->piles.count) {
    *key = sorter->key;
    for (; sorter->run < sorter->runs.count; sorter->run++)
      if (sorter->runs.items[sorter->run].heading.key == *key)
        return read_back(sorter, &sorter->runs.items[sorter->run], items, error);
    const struct buffer *pile = &sorter->piles.items[sorter->key++];
    sorter->run = 0;
    if (!pile->size) continue;
    *items = (struct fields){.at = pile->bytes, .end = pile->bytes + pile->size};
    return NEXT_FOUND;
  }
  return NEXT_END;
}
