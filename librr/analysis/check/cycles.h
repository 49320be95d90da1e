/* Cycles of lock nestings that could all be in progress at once, after GoodLock (Havelund, SPIN
 * 2000): each in a thread of its own, with no lock that two of them need to themselves, and each
 * waiting for a lock that the next one holds. */
#ifndef LIBRR_ANALYSIS_CHECK_CYCLES_H
#define LIBRR_ANALYSIS_CHECK_CYCLES_H

#include "analysis/check/history.h"

struct link {
  const struct nesting *nesting;
  const struct hold *held; /* what the link before it waits for */
};

struct cycle {
  struct link *links;
  size_t count;
};

struct cycles {
  VECTOR(struct cycle) all; /* no two on the same locks */
  bool incomplete;          /* the search was cut off */
};

struct cycles cycles_find(const struct history *history);
void cycles_free(struct cycles *cycles);

/* Equal for equal sets of locks: add up those of the members. */
uint64_t cycles_lock_key(uint32_t object);

#endif
