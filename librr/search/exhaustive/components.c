/* Tarjan's algorithm, with a stack of its own: paths here are as long as runs. */
#include "search/exhaustive/components.h"

#include <stdlib.h>

struct call {
  uint32_t state, next_edge;
};

struct walk {
  struct components *components;
  uint32_t visited;
  VECTOR(struct call) calls;
  indices open;
  indices found, ends; /* the states of all components, and where each ends */
};

void components_open(struct components *components, const struct graph *graph) {
  const size_t count = graph->nodes.count + 1;
  *components = (struct components){.graph = graph,
                                    .victim = NONE,
                                    .group = allocate(count, sizeof(uint32_t)),
                                    .order = allocate(count, sizeof(uint32_t)),
                                    .lowest = allocate(count, sizeof(uint32_t))};
}

void components_close(struct components *components) {
  free(components->group);
  free(components->order);
  free(components->lowest);
}

void components_select(struct components *components, struct component part) {
  components->groups++;
  for (size_t i = 0; i < part.count; i++) components->group[part.states[i]] = components->groups;
}

bool components_keeps(const struct components *components, const struct edge *edge) {
  return edge->target != NONE && components->group[edge->target] == components->groups &&
         !(edge->progresses && edge->at.thread == components->victim);
}

static void enter(struct walk *walk, uint32_t state) {
  walk->components->order[state] = walk->components->lowest[state] = ++walk->visited;
  *VECTOR_ADD(&walk->calls) =
      (struct call){state, graph_node(walk->components->graph, state)->first};
  *VECTOR_ADD(&walk->open) = state;
}

static bool has_loop(const struct components *components, uint32_t state) {
  FOR_EDGES(index, components->graph, state) {
    const struct edge *edge = graph_edge(components->graph, index);
    if (edge->target == state && components_keeps(components, edge)) return true;
  }
  return false;
}

static void close_component(struct walk *walk, uint32_t root) {
  const bool has_cycle =
      walk->open.items[walk->open.count - 1] != root || has_loop(walk->components, root);
  for (uint32_t state = NONE; state != root;) {
    state = walk->open.items[--walk->open.count];
    walk->components->lowest[state] = NONE;
    if (has_cycle) *VECTOR_ADD(&walk->found) = state;
  }
  if (has_cycle) *VECTOR_ADD(&walk->ends) = (uint32_t)walk->found.count;
}

static void walk_from(struct walk *walk, uint32_t start) {
  const struct components *components = walk->components;
  for (enter(walk, start); walk->calls.count;) {
    struct call *call = &walk->calls.items[walk->calls.count - 1];
    const uint32_t state = call->state;
    const struct node *node = graph_node(components->graph, state);
    if (call->next_edge == node->first + node->count) {
      walk->calls.count--;
      if (components->lowest[state] == components->order[state]) close_component(walk, state);
      continue;
    }
    /* An edge to a new state is looked at again, once that state is done. */
    const struct edge *edge = graph_edge(components->graph, call->next_edge);
    const bool counts = components_keeps(components, edge);
    if (counts && !components->order[edge->target]) {
      enter(walk, edge->target);
      continue;
    }
    call->next_edge++;
    if (counts && components->lowest[edge->target] < components->lowest[state])
      components->lowest[state] = components->lowest[edge->target];
  }
}

void components_split(struct components *components, struct component part,
                      void (*visit)(void *context, struct component component), void *context) {
  struct walk walk = {.components = components};
  components_select(components, part);
  for (size_t i = 0; i < part.count; i++) components->order[part.states[i]] = 0;
  for (size_t i = 0; i < part.count; i++)
    if (!components->order[part.states[i]]) walk_from(&walk, part.states[i]);
  for (size_t i = 0, start = 0; i < walk.ends.count; start = walk.ends.items[i++]) {
    const struct component component = {walk.found.items + start, walk.ends.items[i] - start};
    components_select(components, component);
    visit(context, component);
  }
  free(walk.calls.items);
  free(walk.open.items);
  free(walk.found.items);
  free(walk.ends.items);
}
