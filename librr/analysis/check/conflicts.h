/* Findings of races and of uses of freed memory, from what the runtime's detector reported. That
 * has the stack of the later access only; a second replay gives the earlier one's. */
#ifndef LIBRR_ANALYSIS_CHECK_CONFLICTS_H
#define LIBRR_ANALYSIS_CHECK_CONFLICTS_H

#include "analysis/check/evidence.h"

struct conflicts {
  VECTOR(struct conflict) all;
};

struct conflicts conflicts_ask(struct evidence *evidence, struct findings *findings);

/* Frees the conflicts. */
void conflicts_report(struct conflicts conflicts, const struct evidence *evidence,
                      struct findings *findings);

#endif
