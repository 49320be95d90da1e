/* The events around a difference. */
#ifndef LIBRR_ANALYSIS_DIFF_EXCERPT_H
#define LIBRR_ANALYSIS_DIFF_EXCERPT_H

#include "analysis/diff.h"

enum { EXCERPT_BEFORE = 4, EXCERPT_SPOTS = 9 };

struct excerpt {
  size_t count;
  size_t focus; /* the first that is at or after the difference; `count` if there is none */
  bool more_before, more_after;
  struct spot spots[EXCERPT_SPOTS];
};

/* The numbered events of the spot's thread, around the spot; or its last, if the spot is lacking.
 */
bool excerpt_thread(struct excerpt *excerpt, struct trace *trace, const struct spot *spot,
                    struct error *error);

/* An object's sequence, around the start of a version. */
bool excerpt_object(struct excerpt *excerpt, const struct execution *execution, uint32_t object,
                    uint64_t version, struct error *error);

#endif
