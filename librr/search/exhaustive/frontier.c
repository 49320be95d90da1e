#include "search/exhaustive/frontier.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
  STATES_IN_A_LOOK = 1024,
  STATES_BEFORE_A_DETOUR = 16,
  INFERENCES_AT_ONCE = 4096,
  DETOURS = 64
};

static uint32_t depth_of(const struct graph *graph, const struct edge *edge) {
  return graph_node(graph, edge->source)->depth;
}

static bool is_due(const struct frontier *frontier, const struct edge *edge) {
  return edge_is_untried(edge) && edge->cost <= frontier->cost &&
         depth_of(frontier->graph, edge) < frontier->horizon;
}

/* Of the untried edges before a horizon; NONE if there is none. */
struct least {
  uint32_t cost, depth;
};

static struct least least_untried(const struct graph *graph, uint32_t horizon) {
  struct least least = {NONE, NONE};
  for (const struct edge *edge = graph->edges.items; edge < graph->edges.items + graph->edges.count;
       edge++) {
    if (!edge_is_untried(edge) || depth_of(graph, edge) >= horizon) continue;
    if (edge->cost < least.cost) least.cost = edge->cost;
    if (depth_of(graph, edge) < least.depth) least.depth = depth_of(graph, edge);
  }
  return least;
}

static int nearer_first(const void *a, const void *b, void *graph) {
  const uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
  const uint64_t x = (uint64_t)depth_of(graph, graph_edge(graph, first)) << 32 | first;
  const uint64_t y = (uint64_t)depth_of(graph, graph_edge(graph, second)) << 32 | second;
  return (x > y) - (x < y);
}

static bool sweep(struct frontier *frontier) {
  const struct graph *graph = frontier->graph;
  const uint32_t nearest = least_untried(graph, NONE).depth;
  if (nearest == NONE) return false;
  while (frontier->horizon <= nearest) frontier->horizon *= 2;
  frontier->cost = least_untried(graph, frontier->horizon).cost;
  frontier->sweep++;
  frontier->due.count = frontier->next_due = 0;
  for (uint32_t index = 0; index < graph->edges.count; index++)
    if (is_due(frontier, graph_edge(graph, index))) *VECTOR_ADD(&frontier->due) = index;
  qsort_r(frontier->due.items, frontier->due.count, sizeof(uint32_t), nearer_first, (void *)graph);
  return true;
}

static bool infer(struct frontier *frontier, uint32_t edge) {
  const struct graph *graph = frontier->graph;
  const size_t known = graph->edges.count;
  if (!frontier->infer(frontier->context, edge)) return false;
  for (uint32_t index = (uint32_t)known; index < graph->edges.count; index++)
    if (is_due(frontier, graph_edge(graph, index))) *VECTOR_ADD(&frontier->due) = index;
  return true;
}

/* Starting near the root leaves a run the most states to go on through. */
enum prospect frontier_start(struct frontier *frontier, indices *route) {
  for (int inferred = 0; inferred < INFERENCES_AT_ONCE;) {
    if (frontier->next_due == frontier->due.count && !sweep(frontier)) return PROSPECT_NONE;
    const uint32_t edge = frontier->due.items[frontier->next_due++];
    if (!edge_is_untried(graph_edge(frontier->graph, edge))) continue;
    if (!infer(frontier, edge)) {
      graph_route(frontier->graph, edge, route);
      frontier->detours = DETOURS;
      return PROSPECT_RUN;
    }
    inferred++;
  }
  return PROSPECT_LATER;
}

/* The cheapest due edge that cannot be inferred, or NONE. */
static uint32_t edge_to_run(struct frontier *frontier, uint32_t state) {
  const struct graph *graph = frontier->graph;
  uint32_t best = NONE;
  FOR_EDGES(index, graph, state) {
    if (!is_due(frontier, graph_edge(graph, index)) || infer(frontier, index)) continue;
    if (best == NONE || graph_edge(graph, index)->cost < graph_edge(graph, best)->cost)
      best = index;
  }
  return best;
}

static struct visit *visit_of(struct frontier *frontier, uint32_t state) {
  frontier->visits.items = reserve(frontier->visits.items, &frontier->visits.capacity,
                                   (size_t)state + 1, sizeof(struct visit));
  return &frontier->visits.items[state];
}

static void enqueue(struct frontier *frontier, uint32_t state, uint32_t via) {
  struct visit *visit = visit_of(frontier, state);
  if (visit->look == frontier->look || visit->barren_in == frontier->sweep + 1) return;
  visit->look = frontier->look;
  visit->via = via;
  *VECTOR_ADD(&frontier->queue) = state;
}

static uint32_t edge_for_detour(const struct frontier *frontier, uint32_t state) {
  if (!frontier->detours || graph_node(frontier->graph, state)->depth >= frontier->horizon)
    return NONE;
  FOR_EDGES(index, frontier->graph, state) {
    if (edge_is_untried(graph_edge(frontier->graph, index)) &&
        frontier->needs_run(frontier->context, index))
      return index;
  }
  return NONE;
}

/* Breadth first. */
static uint32_t look_around(struct frontier *frontier, uint32_t state) {
  const struct graph *graph = frontier->graph;
  frontier->look++;
  frontier->queue.count = 0;
  enqueue(frontier, state, NONE);
  uint32_t detour = NONE;
  size_t next = 0;
  for (; next < frontier->queue.count &&
         next < (detour == NONE ? STATES_IN_A_LOOK : STATES_BEFORE_A_DETOUR);
       next++) {
    const uint32_t at = frontier->queue.items[next], due = edge_to_run(frontier, at);
    if (due != NONE) return due;
    if (detour == NONE) detour = edge_for_detour(frontier, at);
    FOR_EDGES(index, graph, at) {
      if (graph_edge(graph, index)->target != NONE)
        enqueue(frontier, graph_edge(graph, index)->target, index);
    }
  }
  frontier->detours -= detour != NONE;
  /* Only a hint: whatever this hides, the next sweep finds. */
  while (detour == NONE && next)
    visit_of(frontier, frontier->queue.items[--next])->barren_in = frontier->sweep + 1;
  return detour;
}

bool frontier_continue(struct frontier *frontier, uint32_t state, indices *route) {
  route->count = 0;
  for (uint32_t edge = look_around(frontier, state); edge != NONE;
       edge = visit_of(frontier, graph_edge(frontier->graph, edge)->source)->via)
    *VECTOR_ADD(route) = edge;
  indices_reverse(route, 0);
  return route->count;
}

static const char *plural(uint32_t count) {
  return count == 1 ? "" : "s";
}

bool frontier_describe(const struct frontier *frontier, char *text, size_t size) {
  const struct least all = least_untried(frontier->graph, NONE);
  const struct least near = least_untried(frontier->graph, frontier->horizon);
  if (all.cost == NONE) {
    snprintf(text, size, "%s", frontier->graph->nodes.count ? "every schedule" : "no schedule");
  } else if (all.cost == 1) {
    snprintf(text, size, "every schedule with no preemption");
  } else if (all.cost > 0) {
    snprintf(text, size, "every schedule with at most %" PRIu32 " preemption%s", all.cost - 1,
             plural(all.cost - 1));
  } else if (near.cost > 0 && near.cost != NONE) {
    snprintf(text, size,
             "the first %" PRIu32 " steps of every schedule with at most %" PRIu32
             " preemption%s, and the first %" PRIu32 " of all",
             frontier->horizon, near.cost - 1, plural(near.cost - 1), all.depth);
  } else {
    snprintf(text, size, "the first %" PRIu32 " step%s of every schedule", all.depth,
             plural(all.depth));
  }
  return all.cost == NONE && frontier->graph->nodes.count;
}

void frontier_free(struct frontier *frontier) {
  free(frontier->due.items);
  free(frontier->visits.items);
  free(frontier->queue.items);
}
