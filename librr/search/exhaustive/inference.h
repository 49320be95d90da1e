/* Moves that need no run. A move depends on its thread's own state, on the variable that it uses
 * and on the memory that is not wrapped, but not on where most other threads stand. Once it has
 * been run, it is a precedent for every state that agrees in all that it could have read, and has
 * the same effect there. So runs grow with the sum of the threads' states, and not their product.
 *
 * Nothing is left out of the graph by this, so cycles and fairness are unaffected. */
#ifndef LIBRR_SEARCH_EXHAUSTIVE_INFERENCE_H
#define LIBRR_SEARCH_EXHAUSTIVE_INFERENCE_H

#include "search/exhaustive/graph.h"

/* The program's memory, split by what changed it. */
struct valuation {
  uint64_t plain;
  uint32_t first, count; /* in `changes`, in no order */
};

struct change {
  uint64_t variable, amount;
};

struct inference {
  struct graph *graph;
  struct map precedents; /* a fingerprint of what a move could read, to its edge plus one */
  struct map by_program; /* a fingerprint of memory, to its valuation plus one */
  VECTOR(struct valuation) valuations;
  VECTOR(struct change) changes;
  uint64_t exposed; /* the threads whose stacks were ever seen within another's reach */
  struct situation *scratch;
};

/* The edge has just been run, and has its target. */
void inference_learn(struct inference *inference, uint32_t edge, const struct effect *effect);

/* Gives an untried edge its target, and returns its precedent; or NONE if it has to be run. */
uint32_t inference_apply(struct inference *inference, uint32_t edge);

bool inference_has_precedent(const struct inference *inference, uint32_t edge);

void inference_free(struct inference *inference);

#endif
