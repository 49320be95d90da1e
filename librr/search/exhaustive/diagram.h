/* The state/transition diagram, for Graphviz. */
#ifndef LIBRR_SEARCH_EXHAUSTIVE_DIAGRAM_H
#define LIBRR_SEARCH_EXHAUSTIVE_DIAGRAM_H

#include "search/exhaustive/liveness.h"

enum { DIAGRAM_STATES = 5000 }; /* those nearest to the start are drawn */

struct diagram {
  const struct graph *graph;
  const struct glimpse *glimpses; /* by edge */
  const struct lasso *lasso;
  struct server *names;   /* its last run was narrated */
  bool hides_bookkeeping; /* threads share only wrapped variables, so the order of creations, ends
                             and joins is idle */
};

/* Returns whether all known states were drawn. */
bool diagram_write(FILE *out, const struct diagram *diagram);

#endif
