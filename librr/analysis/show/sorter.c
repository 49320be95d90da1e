#include "analysis/show/sorter.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "analysis/table.h"
#include "trace/files.h"

#define NO_KEY SIZE_MAX
enum { WINDOW_BYTES = 4096 };

/* What one key has gathered since the last run was written. */
struct pile {
  size_t key;
  struct buffer bytes;
};

/* In the file, this comes before the bytes of each pile. NO_KEY ends a run. */
struct heading {
  size_t key, size;
};

struct run {
  struct heading heading;
  uint64_t offset; /* of the bytes under that heading */
  uint8_t *window; /* spares small piles a system call each */
  uint64_t window_start, window_end;
};

struct sorter {
  size_t memory, memory_limit;
  VECTOR(struct pile) piles;
  VECTOR(uint32_t) places; /* by key: of its pile, from 1 */
  VECTOR(struct run) runs; /* once reading has begun, a heap */
  int file;
  uint64_t file_size;
  struct buffer staged; /* on their way to the file, or back */
  bool reading;
  size_t piles_read;
};

struct sorter *sorter_open(size_t memory) {
  struct sorter *sorter = allocate(1, sizeof *sorter);
  sorter->memory_limit = memory;
  sorter->file = -1;
  return sorter;
}

void sorter_close(struct sorter *sorter) {
  for (size_t i = 0; i < sorter->piles.count; i++) buffer_free(&sorter->piles.items[i].bytes);
  for (size_t i = 0; i < sorter->runs.count; i++) free(sorter->runs.items[i].window);
  if (sorter->file >= 0) close(sorter->file);
  buffer_free(&sorter->staged);
  free(sorter->piles.items);
  free(sorter->places.items);
  free(sorter->runs.items);
  free(sorter);
}

static int by_key(const void *left, const void *right) {
  const struct pile *a = left, *b = right;
  return (a->key > b->key) - (a->key < b->key);
}

static void sort_piles(struct sorter *sorter) {
  if (sorter->piles.count)
    qsort(sorter->piles.items, sorter->piles.count, sizeof(struct pile), by_key);
}

static void stage_heading(struct sorter *sorter, size_t key, size_t size) {
  buffer_append(&sorter->staged, &(struct heading){key, size}, sizeof(struct heading));
}

static bool write_run(struct sorter *sorter, struct error *error) {
  if (sorter->file < 0) sorter->file = scratch_open(error);
  if (sorter->file < 0) return false;
  struct buffer *staged = &sorter->staged;
  staged->size = 0;
  sort_piles(sorter);
  for (size_t i = 0; i < sorter->piles.count; i++) {
    struct pile *pile = &sorter->piles.items[i];
    stage_heading(sorter, pile->key, pile->bytes.size);
    buffer_append(staged, pile->bytes.bytes, pile->bytes.size);
    buffer_free(&pile->bytes);
    sorter->places.items[pile->key] = 0;
  }
  stage_heading(sorter, NO_KEY, 0);
  sorter->memory = sorter->piles.count = 0;
  struct run *run = VECTOR_ADD(&sorter->runs);
  memcpy(&run->heading, staged->bytes, sizeof run->heading);
  run->offset = sorter->file_size + sizeof run->heading;
  sorter->file_size += staged->size;
  return file_write(sorter->file, staged->bytes, staged->size) || scratch_fail(error);
}

bool sorter_add(struct sorter *sorter, size_t key, const uint8_t item[SORTER_ITEM_BYTES],
                size_t size, struct error *error) {
  uint32_t *place = TABLE_AT(&sorter->places, key);
  if (!*place) {
    VECTOR_ADD(&sorter->piles)->key = key;
    *place = (uint32_t)sorter->piles.count;
    sorter->memory += sizeof(struct pile) + SORTER_ITEM_BYTES;
  }
  struct buffer *pile = &sorter->piles.items[*place - 1].bytes;
  if (pile->size + SORTER_ITEM_BYTES > pile->capacity) buffer_room(pile, SORTER_ITEM_BYTES);
  memcpy(pile->bytes + pile->size, item, SORTER_ITEM_BYTES);
  pile->size += size;
  sorter->memory += size;
  return sorter->memory < sorter->memory_limit || write_run(sorter, error);
}

static bool goes_before(const struct run *a, const struct run *b) {
  return a->heading.key != b->heading.key ? a->heading.key < b->heading.key : a->offset < b->offset;
}

static void sift_down(struct sorter *sorter, size_t at) {
  struct run *runs = sorter->runs.items;
  const struct run moving = runs[at];
  for (size_t child = 2 * at + 1; child < sorter->runs.count; at = child, child = 2 * at + 1) {
    child += child + 1 < sorter->runs.count && goes_before(&runs[child + 1], &runs[child]);
    if (goes_before(&moving, &runs[child])) break;
    runs[at] = runs[child];
  }
  runs[at] = moving;
}

/* The run's next `size` bytes, or NULL. */
static const uint8_t *fetch(struct sorter *sorter, struct run *run, size_t size) {
  if (size > WINDOW_BYTES) {
    sorter->staged.size = 0;
    uint8_t *bytes = buffer_room(&sorter->staged, size);
    return file_read_at(sorter->file, bytes, size, run->offset) ? bytes : NULL;
  }
  if (run->offset + size > run->window_end) {
    const uint64_t left = sorter->file_size - run->offset;
    size = left < WINDOW_BYTES ? left : WINDOW_BYTES;
    if (!run->window) run->window = allocate(WINDOW_BYTES, 1);
    if (!file_read_at(sorter->file, run->window, size, run->offset)) return NULL;
    run->window_start = run->offset;
    run->window_end = run->offset + size;
  }
  return run->window + (run->offset - run->window_start);
}

static enum next read_back(struct sorter *sorter, struct fields *items, struct error *error) {
  struct run *run = sorter->runs.items;
  const size_t size = run->heading.size, with_next = size + sizeof run->heading;
  const uint8_t *bytes = fetch(sorter, run, with_next);
  if (!bytes) {
    scratch_fail(error);
    return NEXT_FAILED;
  }
  memcpy(&run->heading, bytes + size, sizeof run->heading);
  run->offset += with_next;
  sift_down(sorter, 0);
  *items = (struct fields){.at = bytes, .end = bytes + size};
  return NEXT_FOUND;
}

enum next sorter_next(struct sorter *sorter, size_t *key, struct fields *items,
                      struct error *error) {
  if (!sorter->reading) {
    sort_piles(sorter);
    for (size_t at = sorter->runs.count / 2; at-- > 0;) sift_down(sorter, at);
    sorter->reading = true;
  }
  *key = sorter->runs.count ? sorter->runs.items[0].heading.key : NO_KEY;
  if (sorter->piles_read == sorter->piles.count ||
      sorter->piles.items[sorter->piles_read].key >= *key)
    return *key == NO_KEY ? NEXT_END : read_back(sorter, items, error);
  const struct pile *pile = &sorter->piles.items[sorter->piles_read++];
  *key = pile->key;
  *items = (struct fields){.at = pile->bytes.bytes, .end = pile->bytes.bytes + pile->bytes.size};
  return NEXT_FOUND;
}
