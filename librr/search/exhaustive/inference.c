#include "search/exhaustive/inference.h"

#include <limits.h>
#include <stdlib.h>

enum { MOST_CHANGES = 64 }; /* in a valuation; then they all count as plain */

/* How much of the commons a move could have read, besides the plain memory. */
enum scope { SCOPE_VARIABLE, SCOPE_LEDGER, SCOPE_ALL };

/* Memory that is new to us is all plain. */
static struct valuation valuation_of(const struct inference *inference, uint64_t program) {
  const uint64_t index = map_get(&inference->by_program, program | 1);
  return index ? inference->valuations.items[index - 1] : (struct valuation){.plain = program};
}

static uint64_t amount_of(const struct inference *inference, struct valuation valuation,
                          uint64_t variable) {
  for (uint32_t i = valuation.first; i < valuation.first + valuation.count; i++)
    if (inference->changes.items[i].variable == variable) return inference->changes.items[i].amount;
  return 0;
}

/* `variable` is 0 if the change was not that of one wrapped variable. */
static void derive_valuation(struct inference *inference, uint64_t from, uint64_t to,
                             uint64_t variable) {
  if (from == to || map_get(&inference->by_program, to | 1)) return;
  const struct valuation before = valuation_of(inference, from);
  struct valuation after = before;
  if (!variable) {
    after.plain += to - from;
  } else if (before.count == MOST_CHANGES) {
    return;
  } else {
    after.first = (uint32_t)inference->changes.count;
    for (uint32_t i = before.first; i < before.first + before.count; i++) {
      const struct change change = inference->changes.items[i];
      if (change.variable != variable) *VECTOR_ADD(&inference->changes) = change;
    }
    const struct change change = {variable, amount_of(inference, before, variable) + to - from};
    if (change.amount) *VECTOR_ADD(&inference->changes) = change;
    after.count = (uint32_t)inference->changes.count - after.first;
  }
  *VECTOR_ADD(&inference->valuations) = after;
  *map_at(&inference->by_program, to | 1) = inference->valuations.count;
}

static bool takes_part(const struct inference *inference, const struct position *mover,
                       const struct position *other) {
  const bool is_exposed = other->thread >= sizeof inference->exposed * CHAR_BIT ||
                          inference->exposed >> other->thread & 1;
  return other->thread == mover->thread || is_exposed || other->ties == TIED_TO_ALL ||
         (other->ties & tie_to(mover->subject) && mover->kind != EVENT_READ);
}

/* For SCOPE_VARIABLE. */
static uint64_t narrow_key(const struct inference *inference, const struct edge *edge) {
  const struct commons *commons = &graph_node(inference->graph, edge->source)->commons;
  const struct valuation valuation = valuation_of(inference, commons->program);
  uint64_t key = fingerprint_chain(inference->exposed, edge->at.thread);
  key = fingerprint_chain(key, valuation.plain);
  key = fingerprint_chain(key, amount_of(inference, valuation, edge->at.subject));
  key = fingerprint_chain(key, commons->system);
  FOR_EDGES(index, inference->graph, edge->source) {
    const struct position *other = &graph_edge(inference->graph, index)->at;
    if (takes_part(inference, &edge->at, other)) key = fingerprint_chain(key, other->own);
  }
  return key;
}

static uint64_t widen(uint64_t key, const struct commons *commons, enum scope scope) {
  if (scope >= SCOPE_LEDGER) key = fingerprint_chain(key, commons->ledger);
  if (scope >= SCOPE_ALL) key = fingerprint_chain(key, commons->program);
  return key | 1;
}

static bool is_comparable(const struct node *node) {
  return node->type == TYPE_POINT && !node->is_opaque;
}

static const struct position *position_in(const struct graph *graph, uint32_t state,
                                          uint32_t thread) {
  const uint32_t edge = graph_edge_of(graph, state, thread);
  return edge == NONE ? NULL : &graph_edge(graph, edge)->at;
}

static bool leaves_others_alone(const struct inference *inference, const struct edge *edge) {
  FOR_EDGES(index, inference->graph, edge->source) {
    const struct position *before = &graph_edge(inference->graph, index)->at;
    if (takes_part(inference, &edge->at, before)) continue;
    const struct position *after = position_in(inference->graph, edge->target, before->thread);
    if (!after || after->own != before->own) return false;
  }
  return true;
}

static bool uses_no_ledger(const struct position *position) {
  if (position->point != POINT_EVENT) return position->point != POINT_WAIT;
  return position->kind <= EVENT_WAKE || position->kind == EVENT_LEAVE;
}

/* Code that writes plain memory may also overwrite a wrapped variable, and a thread that is alone
 * may read one without its macro. No code of the program runs in a creation or an end. */
static enum scope scope_of(const struct graph *graph, const struct edge *edge) {
  const struct node *before = graph_node(graph, edge->source),
                    *after = graph_node(graph, edge->target);
  if (before->threads == 1 || after->type == TYPE_END) return SCOPE_ALL;
  if (edge->at.kind == EVENT_THREAD_CREATE || edge->at.kind == EVENT_THREAD_END)
    return SCOPE_LEDGER;
  if (!edge->is_explained) return SCOPE_ALL;
  const struct position *next = position_in(graph, edge->target, edge->at.thread);
  const bool may_wait = !next || next->ties == TIED_TO_ALL || next->kind == EVENT_THREAD_JOIN;
  return uses_no_ledger(&edge->at) && !may_wait ? SCOPE_VARIABLE : SCOPE_LEDGER;
}

void inference_learn(struct inference *inference, uint32_t index, const struct effect *effect) {
  struct edge *edge = graph_edge(inference->graph, index);
  const struct node *before = graph_node(inference->graph, edge->source);
  const struct node *after = graph_node(inference->graph, edge->target);
  const bool exits = after->type == TYPE_END && !after->verdict && edge->at.kind == EVENT_EXIT;
  if (!is_comparable(before) || effect->nests || !(exits || is_comparable(after))) return;
  if (!exits) {
    edge->is_explained = after->commons.program == before->commons.program + effect->wrapped_change;
    derive_valuation(inference, before->commons.program, after->commons.program,
                     edge->is_explained ? edge->at.subject : 0);
    if (!leaves_others_alone(inference, edge)) return;
  }
  const uint64_t key =
      widen(narrow_key(inference, edge), &before->commons, scope_of(inference->graph, edge));
  *map_at(&inference->precedents, key) = index + 1;
}

/* Those that take part stand as they did after the precedent, and so does a thread that it created.
 * Returns whether any thread can move. */
static bool compose_positions(struct inference *inference, const struct edge *edge,
                              const struct edge *precedent) {
  const struct graph *graph = inference->graph;
  struct situation *situation = inference->scratch;
  situation->count = 0;
  FOR_EDGES(index, graph, edge->source) {
    const struct position *position = &graph_edge(graph, index)->at;
    if (takes_part(inference, &edge->at, position))
      position = position_in(graph, precedent->target, position->thread);
    if (position) situation->positions[situation->count++] = *position;
  }
  const struct node *after = graph_node(graph, precedent->target);
  const struct position *last = &graph_edge(graph, after->first + after->count - 1)->at;
  if (!position_in(graph, precedent->source, last->thread))
    situation->positions[situation->count++] = *last;
  for (uint32_t i = 0; i < situation->count; i++)
    if (situation->positions[i].stance <= STANCE_TIMED) return true;
  return false;
}

static uint32_t find_precedent(const struct inference *inference, const struct edge *edge) {
  const struct node *source = graph_node(inference->graph, edge->source);
  if (!is_comparable(source) || source->count == EXHAUSTIVE_THREADS) return NONE;
  const uint64_t key = narrow_key(inference, edge);
  uint64_t found = 0;
  for (enum scope scope = source->threads == 1 ? SCOPE_ALL : SCOPE_VARIABLE;
       !found && scope <= SCOPE_ALL; scope++)
    found = map_get(&inference->precedents, widen(key, &source->commons, scope));
  return (uint32_t)found - 1;
}

bool inference_has_precedent(const struct inference *inference, uint32_t edge) {
  return find_precedent(inference, graph_edge(inference->graph, edge)) != NONE;
}

uint32_t inference_apply(struct inference *inference, uint32_t index) {
  struct graph *graph = inference->graph;
  const struct edge edge = *graph_edge(graph, index);
  const uint32_t found = find_precedent(inference, &edge);
  if (found == NONE) return NONE;
  const struct edge *precedent = graph_edge(graph, found);
  if (graph_node(graph, precedent->target)->type == TYPE_END) {
    graph_end(graph, index, VERDICT_OK);
    return found;
  }
  if (!inference->scratch) inference->scratch = allocate(1, sizeof *inference->scratch);
  if (!compose_positions(inference, &edge, precedent))
    return NONE; /* a run must judge a standstill */
  const struct commons *from = &graph_node(graph, precedent->source)->commons;
  const struct commons *to = &graph_node(graph, precedent->target)->commons;
  const struct commons *now = &graph_node(graph, edge.source)->commons;
  struct situation *situation = inference->scratch;
  situation->commons = (struct commons){now->program + to->program - from->program, to->system,
                                        now->ledger + to->ledger - from->ledger};
  derive_valuation(inference, now->program, situation->commons.program,
                   precedent->is_explained ? edge.at.subject : 0);
  graph_arrive(
      graph, index, situation,
      &(struct effect){.progressed = precedent->progresses, .gives_way = precedent->gives_way});
  return found;
}

void inference_free(struct inference *inference) {
  map_free(&inference->precedents);
  map_free(&inference->by_program);
  free(inference->valuations.items);
  free(inference->changes.items);
  free(inference->scratch);
  *inference = (struct inference){.graph = inference->graph};
}
