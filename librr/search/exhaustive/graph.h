/* The states that a search has seen, and the moves between them. Each edge also knows the fewest
 * preemptions with which it can be taken, and the way to it that needs no more. That belongs to the
 * edge and not to its state, because what a move costs depends on who moved last. */
#ifndef LIBRR_SEARCH_EXHAUSTIVE_GRAPH_H
#define LIBRR_SEARCH_EXHAUSTIVE_GRAPH_H

#include "channel/exhaustive.h"
#include "search/search.h"
#include "support/map.h"

#define NONE UINT32_MAX

enum state_type {
  TYPE_POINT,  /* it has an edge for each live thread, by number */
  TYPE_CHOICE, /* inside a move: it has one for each alternative */
  TYPE_END,    /* the run is over, well or badly */
};

struct node {
  struct commons commons;
  uint32_t first, count; /* its edges */
  uint32_t signature;
  uint32_t entry;   /* the cheapest edge into it; NONE for the initial state */
  uint32_t depth;   /* the fewest moves that lead here */
  uint32_t threads; /* that are alive */
  enum state_type type;
  enum verdict verdict; /* other than ok if it is bad */
  bool is_opaque;
};

struct edge {
  struct position at;      /* of the thread that moves */
  uint32_t source, target; /* the target is NONE until the move has been tried */
  uint32_t previous, cost; /* the edge before it on the cheapest way, or NONE */
  bool is_explained;       /* it changed none of the program's memory but its variable */
  bool is_early;           /* a timeout, while something else could happen first */
  bool progresses;
  bool gives_way; /* after it, a switch away from its thread is no preemption */
};

typedef VECTOR(uint32_t) indices;

struct graph {
  VECTOR(struct node) nodes; /* the first is the initial state */
  VECTOR(struct edge) edges;
  struct map known; /* a fingerprint, to a node's index plus one */
  uint32_t most_threads;
  uint64_t moves; /* edges that have been tried */
  bool has_opaque;
  indices pending; /* scratch */
};

static inline struct node *graph_node(const struct graph *graph, uint32_t index) {
  return &graph->nodes.items[index];
}

static inline struct edge *graph_edge(const struct graph *graph, uint32_t index) {
  return &graph->edges.items[index];
}

/* The indices of a state's edges. */
#define FOR_EDGES(index, graph, state)                                   \
  for (uint32_t index = graph_node(graph, state)->first,                 \
                index##_end = (index) + graph_node(graph, state)->count; \
       (index) < index##_end; (index)++)

static inline bool edge_is_enabled(const struct edge *edge) {
  return edge->at.stance == STANCE_READY || edge->at.stance == STANCE_TIMED;
}

static inline bool edge_is_untried(const struct edge *edge) {
  return edge_is_enabled(edge) && edge->target == NONE;
}

/* NONE if the thread is not alive there. */
uint32_t graph_edge_of(const struct graph *graph, uint32_t state, uint32_t thread);

/* An untried edge, or NONE at the very start, has led to this. Each gives the state's index. */
uint32_t graph_arrive(struct graph *graph, uint32_t edge, const struct situation *situation,
                      const struct effect *effect);
uint32_t graph_end(struct graph *graph, uint32_t edge, enum verdict verdict);

/* 1 if taking `next` just after `last`, which may be NONE, is a preemption. */
uint32_t graph_price(const struct graph *graph, uint32_t last, uint32_t next);

/* The preemptions on the cheapest way to a state. */
uint32_t graph_cost(const struct graph *graph, uint32_t state);

/* Replaces `route` by the cheapest way from the initial state that ends with `edge`, or NONE. */
void graph_route(const struct graph *graph, uint32_t edge, indices *route);

/* Reverses the items from `start` on. */
void indices_reverse(indices *list, size_t start);

void graph_free(struct graph *graph);

#endif
