/* The accesses of an execution of either kind, those to one object in the order of its sequence. */
#ifndef LIBRR_ANALYSIS_DIFF_ACCESSES_H
#define LIBRR_ANALYSIS_DIFF_ACCESSES_H

#include "analysis/diff.h"
#include "analysis/merge.h"

struct accesses {
  struct spot spot; /* the last one found */
  const struct execution *execution;
  struct merge *merge;
  size_t sequence, entry;
};

void accesses_open(struct accesses *accesses, const struct execution *execution);
void accesses_close(struct accesses *accesses);
enum next accesses_next(struct accesses *accesses, struct error *error);

struct spot spot_of_entry(const struct sequence_entry *entry, uint32_t object);

#endif
