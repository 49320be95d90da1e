#include "analysis/memory/writers.h"

#include <stdlib.h>

#define MIXED (UINT64_C(1) << 63)

static uint64_t key_of(uint64_t address) {
  return address / WRITERS_WORD + 1;
}

static uint64_t bytes_in_word(uint64_t address, uint64_t end) {
  const uint64_t room = WRITERS_WORD - address % WRITERS_WORD;
  return end - address < room ? end - address : room;
}

/* Only changes of writer count, so the digest does not depend on how the bytes are aligned. */
static void add_source(struct sources *sources, uint64_t offset, uint64_t id) {
  if (!offset) sources->first = id;
  if (id != sources->last)
    sources->digest = hash_bytes((const uint64_t[]){sources->digest, offset, id}, 3 * sizeof id);
  sources->last = id;
}

struct sources writers_find(const struct writers *writers, uint64_t address, uint64_t size) {
  struct sources sources = {0};
  for (uint64_t at = address, part = 0; at < address + size; at += part) {
    part = bytes_in_word(at, address + size);
    const uint64_t word = map_get(&writers->words, key_of(at));
    if (!(word & MIXED)) add_source(&sources, at - address, word);
    for (uint64_t byte = at; word & MIXED && byte < at + part; byte++)
      add_source(&sources, byte - address,
                 writers->mixed.items[word & ~MIXED].ids[byte % WRITERS_WORD]);
  }
  return sources;
}

void writers_set(struct writers *writers, uint64_t address, uint64_t size, uint64_t id) {
  for (uint64_t at = address, part = 0; at < address + size; at += part) {
    part = bytes_in_word(at, address + size);
    if (!id && !map_get(&writers->words, key_of(at))) continue;
    uint64_t *word = map_at(&writers->words, key_of(at));
    if (!(*word & MIXED) && part == WRITERS_WORD) {
      *word = id;
      continue;
    }
    if (!(*word & MIXED)) {
      struct mixed_word *mixed = VECTOR_ADD(&writers->mixed);
      for (size_t i = 0; i < WRITERS_WORD; i++) mixed->ids[i] = *word;
      *word = MIXED | (writers->mixed.count - 1);
    }
    for (uint64_t byte = at; byte < at + part; byte++)
      writers->mixed.items[*word & ~MIXED].ids[byte % WRITERS_WORD] = id;
  }
}

void writers_free(struct writers *writers) {
  map_free(&writers->words);
  free(writers->mixed.items);
  *writers = (struct writers){0};
}
