/* Which access last wrote each byte of a run's memory. */
#ifndef LIBRR_ANALYSIS_MEMORY_WRITERS_H
#define LIBRR_ANALYSIS_MEMORY_WRITERS_H

#include <stdbool.h>

#include "support/map.h"
#include "support/memory.h"

enum { WRITERS_WORD = 8, ACCESS_NUMBER_BITS = 40 };

/* Names an access by its thread and number. Never 0, which stands for no write. */
static inline uint64_t access_id(uint32_t thread, uint64_t number) {
  return ((uint64_t)thread << ACCESS_NUMBER_BITS | number) & INT64_MAX;
}

/* All zero is empty. */
struct writers {
  struct map words; /* to an id, or with the top bit to the index of a word that has several */
  VECTOR(struct mixed_word { uint64_t ids[WRITERS_WORD]; }) mixed;
};

/* What an access came after. */
struct sources {
  uint64_t digest;      /* of the writer of each of its bytes */
  uint64_t first, last; /* the writers of its first and last byte */
};

struct sources writers_find(const struct writers *writers, uint64_t address, uint64_t size);
void writers_set(struct writers *writers, uint64_t address, uint64_t size, uint64_t id);
void writers_free(struct writers *writers);

#endif
