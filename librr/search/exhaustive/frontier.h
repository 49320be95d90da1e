/* Which untried moves are due. They come in order of their cost, as far as a horizon of depth that
 * doubles whenever nothing is left before it. So an endless program, which has endless schedules at
 * any cost, is covered evenly from its start. */
#ifndef LIBRR_SEARCH_EXHAUSTIVE_FRONTIER_H
#define LIBRR_SEARCH_EXHAUSTIVE_FRONTIER_H

#include "search/exhaustive/graph.h"

struct visit {
  uint32_t look, via; /* the last look that came to the state, and by which edge */
  uint32_t barren_in; /* the sweep, plus one, in which nothing was due near it */
};

struct frontier {
  const struct graph *graph;
  uint32_t horizon, cost;

  /* Tries to give a due edge its target without a run. */
  bool (*infer)(void *context, uint32_t edge);
  bool (*needs_run)(void *context, uint32_t edge);
  void *context;
  uint32_t detours; /* that the present run may still make */

  indices due;
  size_t next_due;
  uint32_t sweep, look;
  VECTOR(struct visit) visits; /* by state */
  indices queue;
};

enum prospect { PROSPECT_RUN, PROSPECT_LATER, PROSPECT_NONE };

/* Gives the route for a new run, which ends in a due edge; or asks to be called again, having
 * inferred many; or says that no edge is untried. */
enum prospect frontier_start(struct frontier *frontier, indices *route);

/* The same from where a run stands. A run costs as much as hundreds of moves, so it goes on through
 * known states for as long as a due edge is near, and makes a few detours for edges that will be
 * due later. False if there is none. */
bool frontier_continue(struct frontier *frontier, uint32_t state, indices *route);

/* In words, the schedules of which no move is untried. Returns whether that is all. */
bool frontier_describe(const struct frontier *frontier, char *text, size_t size);

void frontier_free(struct frontier *frontier);

#endif
