#include "search/exhaustive/graph.h"

#include <stdlib.h>

enum { LONGEST_SPIN = 64 };

uint32_t graph_edge_of(const struct graph *graph, uint32_t state, uint32_t thread) {
  FOR_EDGES(index, graph, state) {
    if (graph_edge(graph, index)->at.thread == thread) return index;
  }
  return NONE;
}

static bool has_rival(const struct graph *graph, const struct edge *edge) {
  FOR_EDGES(index, graph, edge->source) {
    if (graph_edge(graph, index) != edge && edge_is_enabled(graph_edge(graph, index))) return true;
  }
  return false;
}

/* Letting a thread go on that gives way costs as much as a preemption. Otherwise a loop that counts
 * its tries would have endless schedules that cost nothing. */
static uint32_t price(const struct graph *graph, const struct edge *last, uint32_t own,
                      uint32_t next) {
  const struct edge *edge = graph_edge(graph, next);
  if (graph_node(graph, edge->source)->type == TYPE_CHOICE) return 0;
  if (edge->is_early) return 1;
  if (own == NONE || graph_edge(graph, own)->at.stance != STANCE_READY) return 0;
  return last->gives_way ? next == own && has_rival(graph, edge) : next != own;
}

uint32_t graph_price(const struct graph *graph, uint32_t last, uint32_t next) {
  const struct edge *before = last == NONE ? NULL : graph_edge(graph, last);
  return before
             ? price(graph, before, graph_edge_of(graph, before->target, before->at.thread), next)
             : 0;
}

static void offer_way(struct graph *graph, uint32_t index) {
  const struct edge *last = graph_edge(graph, index);
  struct node *target = graph_node(graph, last->target);
  const uint32_t depth = graph_node(graph, last->source)->depth + 1;
  const bool is_nearer = depth < target->depth;
  if (is_nearer) target->depth = depth;
  if (last->target && (target->entry == NONE || last->cost < graph_cost(graph, last->target)))
    target->entry = index;
  const uint32_t own = graph_edge_of(graph, last->target, last->at.thread);
  FOR_EDGES(next, graph, last->target) {
    struct edge *edge = graph_edge(graph, next);
    const uint32_t cost = last->cost + price(graph, last, own, next);
    const bool is_cheaper = cost < edge->cost;
    if (is_cheaper) edge->cost = cost, edge->previous = index;
    if ((is_cheaper || is_nearer) && edge->target != NONE) *VECTOR_ADD(&graph->pending) = next;
  }
}

static void spread_from(struct graph *graph, uint32_t edge) {
  graph->pending.count = 0;
  *VECTOR_ADD(&graph->pending) = edge;
  for (size_t i = 0; i < graph->pending.count; i++) offer_way(graph, graph->pending.items[i]);
}

/* A thread that comes back to the same state all by itself, with no progress, is spinning. */
static bool closes_spin(const struct graph *graph, const struct edge *edge) {
  const struct edge *at = edge;
  for (int moves = 0; moves < LONGEST_SPIN && at->target != NONE && !at->progresses; moves++) {
    if (at->target == edge->source) return true;
    const uint32_t next = graph_edge_of(graph, at->target, edge->at.thread);
    if (next == NONE) break;
    at = graph_edge(graph, next);
  }
  return false;
}

static uint32_t add_node(struct graph *graph, struct node node) {
  node.first = (uint32_t)graph->edges.count;
  node.entry = NONE;
  node.depth = graph->nodes.count ? NONE : 0;
  *VECTOR_ADD(&graph->nodes) = node;
  return (uint32_t)graph->nodes.count - 1;
}

static void add_edge(struct graph *graph, uint32_t source, struct edge edge) {
  edge.source = source;
  edge.target = edge.previous = NONE;
  edge.cost = source ? NONE : 0;
  *VECTOR_ADD(&graph->edges) = edge;
}

static bool is_early(const struct situation *situation, const struct position *timer) {
  for (const struct position *other = situation->positions;
       other < situation->positions + situation->count; other++)
    if (other->stance == STANCE_READY ||
        (other->stance == STANCE_TIMED && other->deadline < timer->deadline))
      return true;
  return false;
}

static uint32_t add_point(struct graph *graph, const struct situation *situation) {
  const uint32_t state = add_node(graph, (struct node){.commons = situation->commons,
                                                       .count = situation->count,
                                                       .threads = situation->count,
                                                       .is_opaque = situation->is_opaque});
  for (uint32_t i = 0; i < situation->count; i++) {
    const struct position *position = &situation->positions[i];
    add_edge(graph, state,
             (struct edge){
                 .at = *position,
                 .is_early = position->stance == STANCE_TIMED && is_early(situation, position)});
    graph_node(graph, state)->signature += position_signature(position);
    if (position->thread >= graph->most_threads) graph->most_threads = position->thread + 1;
  }
  graph->has_opaque |= situation->is_opaque;
  return state;
}

static uint32_t add_choice(struct graph *graph, uint32_t index, uint32_t choices) {
  struct position at = graph_edge(graph, index)->at;
  struct node node = *graph_node(graph, graph_edge(graph, index)->source);
  at.stance = STANCE_READY;
  node.type = TYPE_CHOICE;
  node.count = node.signature = choices;
  const uint32_t state = add_node(graph, node);
  for (uint32_t choice = 0; choice < choices; choice++)
    add_edge(graph, state, (struct edge){.at = at});
  return state;
}

static uint32_t find_or_add_point(struct graph *graph, const struct situation *situation) {
  if (situation->is_opaque) return add_point(graph, situation);
  const struct commons *commons = &situation->commons;
  uint64_t fingerprint = fingerprint_chain(commons->program + commons->system, commons->ledger);
  for (uint32_t i = 0; i < situation->count; i++)
    fingerprint = fingerprint_chain(fingerprint, situation->positions[i].own);
  uint64_t *known = map_at(&graph->known, fingerprint | 1);
  if (!*known) *known = add_point(graph, situation) + 1;
  return (uint32_t)*known - 1;
}

static uint32_t connect(struct graph *graph, uint32_t index, uint32_t state,
                        const struct effect *effect) {
  struct edge *edge = graph_edge(graph, index);
  edge->target = state;
  edge->progresses = effect->progressed;
  edge->gives_way = effect->gives_way || closes_spin(graph, edge);
  graph->moves++;
  spread_from(graph, index);
  return state;
}

uint32_t graph_arrive(struct graph *graph, uint32_t edge, const struct situation *situation,
                      const struct effect *effect) {
  if (edge == NONE) return graph->nodes.count ? 0 : find_or_add_point(graph, situation);
  const uint32_t state = situation->choices ? add_choice(graph, edge, situation->choices)
                                            : find_or_add_point(graph, situation);
  return connect(graph, edge, state, effect);
}

uint32_t graph_end(struct graph *graph, uint32_t edge, enum verdict verdict) {
  const uint32_t state = add_node(graph, (struct node){.type = TYPE_END, .verdict = verdict});
  return edge == NONE ? state : connect(graph, edge, state, &(struct effect){.progressed = true});
}

uint32_t graph_cost(const struct graph *graph, uint32_t state) {
  const uint32_t entry = graph_node(graph, state)->entry;
  return entry == NONE ? 0 : graph_edge(graph, entry)->cost;
}

void indices_reverse(indices *list, size_t start) {
  for (size_t end = list->count; start + 1 < end; start++, end--) {
    const uint32_t item = list->items[start];
    list->items[start] = list->items[end - 1];
    list->items[end - 1] = item;
  }
}

void graph_route(const struct graph *graph, uint32_t edge, indices *route) {
  for (route->count = 0; edge != NONE; edge = graph_edge(graph, edge)->previous)
    *VECTOR_ADD(route) = edge;
  indices_reverse(route, 0);
}

void graph_free(struct graph *graph) {
  free(graph->nodes.items);
  free(graph->edges.items);
  free(graph->pending.items);
  map_free(&graph->known);
  *graph = (struct graph){0};
}
