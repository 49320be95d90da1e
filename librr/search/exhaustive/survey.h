/* Building a program's graph, one run at a time. */
#ifndef LIBRR_SEARCH_EXHAUSTIVE_SURVEY_H
#define LIBRR_SEARCH_EXHAUSTIVE_SURVEY_H

#include "search/exhaustive/frontier.h"
#include "search/exhaustive/guide.h"
#include "search/exhaustive/inference.h"

struct survey {
  struct search *search;
  struct graph graph;
  struct frontier frontier;
  struct inference inference;
  struct guide guide;
  VECTOR(struct glimpse) glimpses; /* by edge, if there is to be a diagram */

  uint32_t first_horizon;
  uint32_t failure; /* the cheapest bad end so far, or NONE; the search has a run that came to it */
  bool is_exhausted;    /* no edge is untried */
  bool was_irregular;   /* real time had a say in some run */
  const char *obstacle; /* why it cannot go on, or NULL */
  uint64_t run_ends_at; /* by clock_now */
};

/* Close it even if this fails. */
bool survey_open(struct survey *survey, struct search *search, struct error *error);
void survey_close(struct survey *survey);

/* Makes one run or some inferences, unless nothing is left. It may forget the graph, if the run has
 * shown that the program needs more caution. */
bool survey_advance(struct survey *survey, struct error *error);

/* Forgets the graph and the finding. */
void survey_restart(struct survey *survey, uint32_t cautions);

#endif
