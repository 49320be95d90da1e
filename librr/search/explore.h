/* A whole search: finding a failure, and then shrinking, saving and telling it. */
#ifndef LIBRR_SEARCH_EXPLORE_H
#define LIBRR_SEARCH_EXPLORE_H

#include "search/save.h"
#include "search/story.h"

struct exploration {
  struct search search;
  uint64_t nanoseconds; /* until the find, or the end */

  /* After a find. */
  uint32_t first_preemptions; /* before shrinking */
  enum strategy_kind found_by;
  uint32_t schedules_that_fail; /* if no run passed: how many were tried */
  struct story story;
  struct saved saved;
};

/* Returns false for trouble. Free it in either case. */
bool explore(struct exploration *exploration, const struct search_options *options,
             struct error *error);
void exploration_free(struct exploration *exploration);

#endif
