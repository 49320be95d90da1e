/* The strongly connected components of part of the graph: where a run can go round for ever. */
#ifndef LIBRR_SEARCH_EXHAUSTIVE_COMPONENTS_H
#define LIBRR_SEARCH_EXHAUSTIVE_COMPONENTS_H

#include "search/exhaustive/graph.h"

struct components {
  const struct graph *graph;
  uint32_t victim; /* the edges on which this thread progresses do not count; or NONE */
  uint32_t *group, *order, *lowest; /* by state */
  uint32_t groups;
};

struct component {
  const uint32_t *states;
  size_t count;
};

void components_open(struct components *components, const struct graph *graph);
void components_close(struct components *components);

/* Makes these states the only ones that count. */
void components_select(struct components *components, struct component part);

/* Whether the edge counts, and leads to a state that does. */
bool components_keeps(const struct components *components, const struct edge *edge);

/* Calls `visit` for each component of `part` that has a cycle, with that selected. It may split the
 * component further. */
void components_split(struct components *components, struct component part,
                      void (*visit)(void *context, struct component component), void *context);

#endif
