#include "analysis/check/cycles.h"

#include <stdlib.h>

#include "analysis/check/naming.h"

enum {
  MOST_CYCLES = 1 << 14,
  /* A thousand accounts locked in any order are one bug, and must leave room for the others. */
  CYCLES_PER_LOCK = 8,
  MOST_STEPS = 1 << 28,
};
#define NO_EDGE UINT32_MAX

struct edge {
  struct link link;
  uint32_t from, to;
  uint32_t visit, parent; /* in the search that starts at edge `visit` less one */
};

struct node {
  uint32_t first_edge, end_edge;
  uint32_t entering; /* edges from nodes that may be on a cycle */
  uint32_t cycles;
  bool acyclic;
};

struct graph {
  const struct history *history;
  VECTOR(struct edge) edges; /* by `from` */
  VECTOR(struct node) nodes;
  struct map by_object; /* to a node's index plus one */
  struct map found;     /* has the key of each cycle's locks, and of each pair of locks on one */
  uint32_t *queue;
  uint64_t steps;
};

static uint32_t node_of(struct graph *graph, uint32_t object) {
  uint64_t *index = map_at(&graph->by_object, object);
  if (!*index) {
    *VECTOR_ADD(&graph->nodes) = (struct node){0};
    *index = graph->nodes.count;
  }
  return (uint32_t)*index - 1;
}

static bool has_trait(const struct graph *graph, uint32_t object, enum lock_trait trait) {
  return map_get(&graph->history->traits, object) & trait;
}

static int by_source(const void *left, const void *right) {
  const struct edge *a = left, *b = right;
  if (a->from != b->from) return a->from < b->from ? -1 : 1;
  return (a->link.held > b->link.held) - (a->link.held < b->link.held);
}

static void build(struct graph *graph) {
  const struct history *history = graph->history;
  for (size_t i = 0; i < history->nestings.count; i++) {
    const struct nesting *nesting = &history->nestings.items[i];
    const struct hold *held = &history->holds.items[nesting->first_held];
    for (const struct hold *end = held + nesting->held_count; held < end; held++) {
      if (has_trait(graph, held->object, LOCK_HANDED_OVER)) continue;
      const uint32_t from = node_of(graph, held->object);
      const uint32_t to = node_of(graph, nesting->wanted.object);
      *VECTOR_ADD(&graph->edges) = (struct edge){.link = {nesting, held}, .from = from, .to = to};
      graph->nodes.items[to].entering++;
    }
  }
  if (graph->edges.count)
    qsort(graph->edges.items, graph->edges.count, sizeof(struct edge), by_source);
  for (uint32_t i = 0; i < graph->edges.count; i++) {
    struct node *node = &graph->nodes.items[graph->edges.items[i].from];
    if (!node->end_edge) node->first_edge = i;
    node->end_edge = i + 1;
  }
}

/* Peels off the locks that nothing leads to. Where locks have an order, that leaves none. */
static void mark_acyclic(struct graph *graph) {
  size_t count = 0;
  for (uint32_t i = 0; i < graph->nodes.count; i++)
    if (!graph->nodes.items[i].entering) graph->queue[count++] = i;
  while (count) {
    struct node *node = &graph->nodes.items[graph->queue[--count]];
    node->acyclic = true;
    for (uint32_t i = node->first_edge; i < node->end_edge; i++) {
      const uint32_t to = graph->edges.items[i].to;
      if (!--graph->nodes.items[to].entering) graph->queue[count++] = to;
    }
  }
}

static bool can_overlap(struct graph *graph, const struct nesting *a, const struct nesting *b) {
  const struct hold *ours = &graph->history->holds.items[a->first_held];
  const struct hold *theirs = &graph->history->holds.items[b->first_held];
  graph->steps++;
  if (a->thread == b->thread) return false;
  for (uint32_t i = 0; i < a->held_count; i++)
    for (uint32_t j = 0; j < b->held_count; j++, graph->steps++)
      if (ours[i].object == theirs[j].object && !(ours[i].shared && theirs[j].shared)) return false;
  return true;
}

static bool waits_for(const struct graph *graph, const struct edge *waiter,
                      const struct edge *holder) {
  const struct hold *wanted = &waiter->link.nesting->wanted;
  return !(wanted->shared && holder->link.held->shared) ||
         has_trait(graph, wanted->object, LOCK_PREFERS_WRITERS);
}

static bool extends(struct graph *graph, uint32_t path, const struct edge *next) {
  if (!waits_for(graph, &graph->edges.items[path], next)) return false;
  for (; path != NO_EDGE; path = graph->edges.items[path].parent) {
    const struct edge *edge = &graph->edges.items[path];
    if (edge->from == next->from || !can_overlap(graph, edge->link.nesting, next->link.nesting))
      return false;
  }
  return true;
}

/* The last edge of a shortest cycle that starts with this one, or NO_EDGE. */
static uint32_t search(struct graph *graph, uint32_t start) {
  struct edge *const edges = graph->edges.items;
  edges[start].visit = start + 1;
  edges[start].parent = NO_EDGE;
  graph->queue[0] = start;
  for (size_t taken = 0, count = 1; taken < count && graph->steps < MOST_STEPS; taken++) {
    const uint32_t path = graph->queue[taken];
    const struct node *node = &graph->nodes.items[edges[path].to];
    for (uint32_t next = node->first_edge; next < node->end_edge; next++, graph->steps++) {
      if (edges[next].visit == start + 1 || !extends(graph, path, &edges[next])) continue;
      edges[next].visit = start + 1;
      edges[next].parent = path;
      if (edges[next].to != edges[start].from) {
        graph->queue[count++] = next;
      } else if (waits_for(graph, &edges[next], &edges[start])) {
        return next;
      }
    }
  }
  return NO_EDGE;
}

uint64_t cycles_lock_key(uint32_t object) {
  return naming_combine(0, object);
}

static uint64_t pair_key(const struct edge *edge) {
  return naming_combine(edge->from + 1, edge->to);
}

static void keep(struct graph *graph, uint32_t last, struct cycles *cycles) {
  const struct edge *const edges = graph->edges.items;
  struct cycle cycle = {0};
  uint64_t key = 0;
  for (uint32_t at = last; at != NO_EDGE; at = edges[at].parent, cycle.count++) {
    key += cycles_lock_key(edges[at].link.held->object);
    *map_at(&graph->found, pair_key(&edges[at])) = true;
    graph->nodes.items[edges[at].from].cycles++;
  }
  if ((*map_at(&graph->found, key | 1))++) return;
  cycle.links = allocate(cycle.count, sizeof *cycle.links);
  size_t place = cycle.count;
  for (uint32_t at = last; at != NO_EDGE; at = edges[at].parent)
    cycle.links[--place] = edges[at].link;
  *VECTOR_ADD(&cycles->all) = cycle;
}

static bool is_worth_a_search(const struct graph *graph, const struct edge *edge) {
  const struct node *from = &graph->nodes.items[edge->from], *to = &graph->nodes.items[edge->to];
  return !from->acyclic && (from->cycles < CYCLES_PER_LOCK || to->cycles < CYCLES_PER_LOCK) &&
         !map_get(&graph->found, pair_key(edge));
}

struct cycles cycles_find(const struct history *history) {
  struct graph graph = {.history = history};
  struct cycles cycles = {.incomplete = history->too_many_nestings};
  build(&graph);
  graph.queue = allocate(graph.edges.count + graph.nodes.count + 1, sizeof *graph.queue);
  mark_acyclic(&graph);
  for (uint32_t start = 0; start < graph.edges.count; start++) {
    if (!is_worth_a_search(&graph, &graph.edges.items[start])) continue;
    if (graph.steps >= MOST_STEPS || cycles.all.count == MOST_CYCLES) {
      cycles.incomplete = true;
      break;
    }
    const uint32_t last = search(&graph, start);
    if (last != NO_EDGE) keep(&graph, last, &cycles);
  }
  free(graph.queue);
  free(graph.edges.items);
  free(graph.nodes.items);
  map_free(&graph.by_object);
  map_free(&graph.found);
  return cycles;
}

void cycles_free(struct cycles *cycles) {
  for (size_t i = 0; i < cycles->all.count; i++) free(cycles->all.items[i].links);
  free(cycles->all.items);
}
