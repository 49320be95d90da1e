/* A fingerprint is a sum with one term for each word that is not zero. So parts can be visited in
 * any order, a part can be taken out again, and untouched memory is quick. */
#ifndef LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_FINGERPRINT_H
#define LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_FINGERPRINT_H

#include <stddef.h>

#include "channel/exhaustive.h"

struct range {
  uintptr_t start, end;
};

/* While memory is read, a word that points into one of these ranges sets its bit in `found`. */
struct lookout {
  const struct range *ranges;
  uint32_t count;
  const struct range *own; /* one that does not count, or NULL */
  uint64_t found;
};

/* The bytes as if they lay at `place`. `lookout` may be NULL. */
uint64_t fingerprint_of(const void *bytes, size_t size, uintptr_t place, struct lookout *lookout);

static inline uint64_t fingerprint_at(uintptr_t start, size_t size, struct lookout *lookout) {
  return fingerprint_of((const void *)start, size, start, lookout);
}

#endif
