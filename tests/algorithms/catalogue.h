/* The entries, as rrdemo lists them. */
#ifndef LIBRR_TESTS_ALGORITHMS_CATALOGUE_H
#define LIBRR_TESTS_ALGORITHMS_CATALOGUE_H

#include "harness/harness.h"
#include "support/memory.h"

enum { ENTRY_COUNT = 58 };

struct listed {
  char name[32], verdict[16];
};

/* Up to one with an empty name. */
const struct listed *list_entries(void);

/* `usual`, unless LIBRR_SOAK is set for a long run. */
int repeats(int usual, int soaking);

#endif
