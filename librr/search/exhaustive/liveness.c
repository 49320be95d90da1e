#include "search/exhaustive/liveness.h"

#include <stdlib.h>
#include <string.h>

#include "search/exhaustive/components.h"

/* What a thread does inside one component. */
struct conduct {
  bool is_live, is_enabled, joins, moves, progresses;
};

struct check {
  struct graph *graph;
  struct components components;
  struct conduct *conduct; /* by thread */
  struct lasso *lasso;
  uint32_t *via, *seen; /* by edge, for a walk in order of cost */
  uint32_t walks;
  indices
      steps[2]; /* pairs of an edge and the one before it: at the present cost, and at one more */
};

/* Returns whether no move leads out of the component, or might. */
static bool survey(struct check *check, struct component component) {
  bool is_closed = true;
  memset(check->conduct, 0, check->graph->most_threads * sizeof *check->conduct);
  for (size_t i = 0; i < component.count; i++) {
    FOR_EDGES(index, check->graph, component.states[i]) {
      const struct edge *edge = graph_edge(check->graph, index);
      struct conduct *conduct = &check->conduct[edge->at.thread];
      const bool stays = components_keeps(&check->components, edge);
      conduct->is_live = true;
      conduct->is_enabled |= edge_is_enabled(edge);
      conduct->joins |= edge->at.stance == STANCE_JOINING;
      conduct->moves |= stays;
      conduct->progresses |= stays && edge->progresses;
      is_closed &= stays || !edge_is_enabled(edge);
    }
  }
  return is_closed;
}

struct goal {
  uint32_t thread, target; /* of the edge, or NONE for any */
  bool progresses;
  bool anywhere; /* not only inside the component; the end of the run then counts too */
};

static bool meets(const struct graph *graph, const struct edge *edge, struct goal goal) {
  if (goal.anywhere && graph_node(graph, edge->target)->type == TYPE_END) return true;
  return (goal.thread == NONE || edge->at.thread == goal.thread) &&
         (goal.target == NONE || edge->target == goal.target) &&
         (edge->progresses || !goal.progresses);
}

static void offer_steps(struct check *check, uint32_t last, uint32_t state, struct goal goal) {
  FOR_EDGES(index, check->graph, state) {
    const struct edge *edge = graph_edge(check->graph, index);
    if (goal.anywhere ? edge->target == NONE : !components_keeps(&check->components, edge))
      continue;
    if (check->seen[index] == check->walks) continue;
    indices *steps = &check->steps[graph_price(check->graph, last, index)];
    *VECTOR_ADD(steps) = index;
    *VECTOR_ADD(steps) = last;
  }
}

/* Such an edge that few preemptions lead to from `start`, which `last` has entered; or NONE. `via`
 * then leads back from it. */
static uint32_t seek(struct check *check, uint32_t last, uint32_t start, struct goal goal) {
  indices *const steps = check->steps;
  check->walks++;
  steps[0].count = steps[1].count = 0;
  offer_steps(check, last, start, goal);
  for (size_t i = 1; i < steps[0].count; i += 2) steps[0].items[i] = NONE;
  for (size_t i = 1; i < steps[1].count; i += 2) steps[1].items[i] = NONE;
  while (steps[0].count || steps[1].count) {
    for (size_t next = 0; next < steps[0].count; next += 2) {
      const uint32_t index = steps[0].items[next];
      if (check->seen[index] == check->walks) continue;
      check->seen[index] = check->walks;
      check->via[index] = steps[0].items[next + 1];
      if (meets(check->graph, graph_edge(check->graph, index), goal)) return index;
      offer_steps(check, index, graph_edge(check->graph, index)->target, goal);
    }
    const indices used = {steps[0].items, 0, steps[0].capacity};
    steps[0] = steps[1];
    steps[1] = used;
  }
  return NONE;
}

/* Returns where the cycle then stands. */
static uint32_t extend_cycle(struct check *check, uint32_t from, struct goal goal) {
  indices *cycle = &check->lasso->cycle;
  const size_t start = cycle->count;
  const uint32_t before = start ? cycle->items[start - 1] : graph_node(check->graph, from)->entry;
  const uint32_t last = seek(check, before, from, goal);
  for (uint32_t edge = last; edge != NONE; edge = check->via[edge]) *VECTOR_ADD(cycle) = edge;
  indices_reverse(cycle, start);
  return graph_edge(check->graph, last)->target;
}

static bool cycle_meets(const struct check *check, struct goal goal) {
  const indices *cycle = &check->lasso->cycle;
  for (size_t i = 0; i < cycle->count; i++)
    if (meets(check->graph, graph_edge(check->graph, cycle->items[i]), goal)) return true;
  return false;
}

/* Every thread that can move in the component does so in the cycle, and progresses if it can. */
static void keep(struct check *check, enum verdict verdict, uint32_t victim, uint32_t start) {
  struct lasso *lasso = check->lasso;
  *lasso = (struct lasso){verdict, victim, start, {lasso->cycle.items, 0, lasso->cycle.capacity}};
  uint32_t at = start;
  for (uint32_t thread = 0; thread < check->graph->most_threads; thread++) {
    const struct goal goal = {thread, NONE, .progresses = check->conduct[thread].progresses};
    if (check->conduct[thread].moves && !cycle_meets(check, goal))
      at = extend_cycle(check, at, goal);
  }
  if (at != start) extend_cycle(check, at, (struct goal){.thread = NONE, .target = start});
}

static uint64_t remoteness(const struct graph *graph, uint32_t state) {
  return (uint64_t)graph_cost(graph, state) << 32 | graph_node(graph, state)->depth;
}

static uint32_t nearest_state(const struct graph *graph, struct component component) {
  uint32_t nearest = NONE;
  for (const uint32_t *state = component.states; state < component.states + component.count;
       state++)
    if (graph_node(graph, *state)->type == TYPE_POINT &&
        (nearest == NONE || remoteness(graph, *state) < remoteness(graph, nearest)))
      nearest = *state;
  return nearest;
}

static bool is_better(const struct check *check, enum verdict verdict, uint32_t start) {
  const struct lasso *lasso = check->lasso;
  if (lasso->verdict != verdict) return lasso->verdict == VERDICT_OK || verdict < lasso->verdict;
  return remoteness(check->graph, start) < remoteness(check->graph, lasso->start);
}

static void check_trap(void *context, struct component component) {
  struct check *check = context;
  if (!survey(check, component)) return;
  uint32_t victim = NONE;
  for (uint32_t thread = check->graph->most_threads; thread-- > 0;) {
    const struct conduct *conduct = &check->conduct[thread];
    if (!conduct->is_live || conduct->progresses || conduct->joins) continue;
    if (victim == NONE || conduct->moves || !check->conduct[victim].moves) victim = thread;
  }
  if (victim == NONE) return;
  const enum verdict verdict = check->conduct[victim].moves ? VERDICT_LIVELOCK : VERDICT_DEADLOCK;
  for (size_t i = 0; i < component.count; i++)
    graph_node(check->graph, component.states[i])->verdict = verdict;
  const uint32_t start = nearest_state(check->graph, component);
  if (is_better(check, verdict, start)) keep(check, verdict, victim, start);
}

static bool neglects_a_thread(const struct check *check, uint32_t state) {
  FOR_EDGES(index, check->graph, state) {
    const struct edge *edge = graph_edge(check->graph, index);
    if (edge_is_enabled(edge) && !check->conduct[edge->at.thread].moves) return true;
  }
  return false;
}

/* No fair cycle passes a state in which a thread could move that never does in this component. What
 * is left without those states may have one. */
static void check_fairness(void *context, struct component component) {
  struct check *check = context;
  const uint32_t victim = check->components.victim;
  survey(check, component);
  if (!check->conduct[victim].is_live || check->conduct[victim].joins) return;
  indices fair = {0};
  for (size_t i = 0; i < component.count; i++)
    if (!neglects_a_thread(check, component.states[i])) *VECTOR_ADD(&fair) = component.states[i];
  if (fair.count < component.count) {
    components_split(&check->components, (struct component){fair.items, fair.count}, check_fairness,
                     check);
  } else {
    const uint32_t start = nearest_state(check->graph, component);
    const struct goal way_out = {victim, NONE, .progresses = true, .anywhere = true};
    if (is_better(check, VERDICT_STARVATION, start) && seek(check, NONE, start, way_out) != NONE)
      keep(check, VERDICT_STARVATION, victim, start);
  }
  free(fair.items);
}

static void check_starvation(void *context, struct component component) {
  struct check *check = context;
  const struct node *any = graph_node(check->graph, nearest_state(check->graph, component));
  for (uint32_t edge = any->first; edge < any->first + any->count; edge++) {
    check->components.victim = graph_edge(check->graph, edge)->at.thread;
    components_split(&check->components, component, check_fairness, check);
  }
  check->components.victim = NONE;
}

void liveness_check(struct graph *graph, struct lasso *lasso) {
  const size_t count = graph->nodes.count;
  struct check check = {.graph = graph,
                        .conduct = allocate(graph->most_threads + 1, sizeof *check.conduct),
                        .lasso = lasso,
                        .via = allocate(graph->edges.count + 1, sizeof *check.via),
                        .seen = allocate(graph->edges.count + 1, sizeof *check.seen)};
  uint32_t *all = allocate(count + 1, sizeof *all);
  for (uint32_t state = 0; state < count; state++) all[state] = state;
  lasso->verdict = VERDICT_OK;
  components_open(&check.components, graph);
  components_split(&check.components, (struct component){all, count}, check_trap, &check);
  if (lasso->verdict == VERDICT_OK)
    components_split(&check.components, (struct component){all, count}, check_starvation, &check);
  components_close(&check.components);
  free(all);
  free(check.conduct);
  free(check.via);
  free(check.seen);
  free(check.steps[0].items);
  free(check.steps[1].items);
}
