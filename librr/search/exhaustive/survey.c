#include "search/exhaustive/survey.h"

#include <stdlib.h>

#include "support/clock.h"

enum {
  PROBE_STEPS = 100000,
  ENDLESS_HORIZON = 32,
  HORIZON_MARGIN = 256,
  HORIZON_FACTOR = 8,
  MOST_STATES = 1 << 21,
  MOST_EDGES = 1 << 23,
};

/* A run through a graph with cycles need never end, but the search wants a word now and then. */
#define LONGEST_RUN (200 * MILLISECOND)

/* One plain run shows how far the horizon must be to take in whole runs, if they end at all. */
static bool probe(struct survey *survey, struct error *error) {
  struct search *search = survey->search;
  struct serial_plan plan = search->plan;
  plan.strategy = STRATEGY_SCHEDULE;
  plan.step_limit = PROBE_STEPS;
  plan.at_limit = HALT_ENOUGH;
  struct served run;
  struct server *server = search_open_server(search, 0, 0, error);
  const bool ran = server && server_run(server, &plan, NULL, &run, error);
  const bool ends = ran && run.ending.kind != ENDING_CUT;
  survey->first_horizon =
      ends ? HORIZON_MARGIN + HORIZON_FACTOR * (uint32_t)run.result.steps : ENDLESS_HORIZON;
  if (ran && run.ending.kind == ENDING_TIMEOUT && search_count(search, server, &run))
    survey->obstacle = "a run did not end";
  server_close(server);
  return ran;
}

static struct glimpse *glimpse_of(struct survey *survey, uint32_t edge) {
  survey->glimpses.items = reserve(survey->glimpses.items, &survey->glimpses.capacity,
                                   survey->graph.edges.count + 1, sizeof(struct glimpse));
  return &survey->glimpses.items[edge];
}

/* Time and the kernel change by more than a move's own doing. */
static bool may_infer(const struct survey *survey) {
  return !(survey->guide.conversation->cautions &
           (CAUTION_CLOCK | CAUTION_KERNEL | CAUTION_SURPRISES)) &&
         survey->search->options->longest_stall <= 0;
}

static bool infer(void *context, uint32_t edge) {
  struct survey *survey = context;
  const uint32_t precedent = may_infer(survey) ? inference_apply(&survey->inference, edge) : NONE;
  if (precedent != NONE && survey->search->options->graph) {
    const struct glimpse glimpse = *glimpse_of(survey, precedent);
    *glimpse_of(survey, edge) = glimpse;
  }
  return precedent != NONE;
}

static bool needs_run(void *context, uint32_t edge) {
  const struct survey *survey = context;
  return !may_infer(survey) || !inference_has_precedent(&survey->inference, edge);
}

static void start_afresh(struct survey *survey) {
  survey->frontier = (struct frontier){.graph = &survey->graph,
                                       .horizon = survey->first_horizon,
                                       .infer = infer,
                                       .needs_run = needs_run,
                                       .context = survey};
  survey->inference.graph = &survey->graph;
  survey->failure = NONE;
  survey->is_exhausted = false;
}

static void forget(struct survey *survey) {
  frontier_free(&survey->frontier);
  inference_free(&survey->inference);
  graph_free(&survey->graph);
  free(survey->glimpses.items);
  survey->glimpses.items = NULL;
  survey->glimpses.capacity = 0;
}

bool survey_open(struct survey *survey, struct search *search, struct error *error) {
  *survey = (struct survey){.search = search};
  if (!probe(survey, error) || !guide_open(&survey->guide, search, &survey->graph, error))
    return false;
  start_afresh(survey);
  return true;
}

void survey_close(struct survey *survey) {
  guide_close(&survey->guide);
  forget(survey);
}

void survey_restart(struct survey *survey, uint32_t cautions) {
  survey->guide.conversation->cautions |= cautions;
  survey->search->finding.verdict = VERDICT_OK;
  survey->search->passes = 0; /* the run that asked for this was only cut short */
  forget(survey);
  start_afresh(survey);
}

static uint32_t last_of(const indices *route) {
  return route->count ? route->items[route->count - 1] : NONE;
}

static uint32_t missing_cautions(const struct conversation *conversation) {
  return conversation->wanted & ~conversation->cautions;
}

/* Whether the move wrote memory that is not wrapped, while another thread was there to read it. If
 * none ever does, plain code reads only constants, and it is idle to stop just before it. */
static bool writes_plain_memory(const struct graph *graph, const struct edge *edge,
                                const struct conversation *conversation) {
  const struct node *before = graph_node(graph, edge->source);
  const struct commons *after = &conversation->situation.commons;
  const struct effect *effect = &conversation->effect;
  if (before->threads < 2 || conversation->situation.choices ||
      edge->at.kind == EVENT_THREAD_CREATE)
    return false;
  return after->program != before->commons.program + effect->wrapped_change ||
         (after->system != before->commons.system && !effect->is_bookkeeping);
}

static void learn(struct survey *survey, uint32_t edge) {
  const struct conversation *conversation = survey->guide.conversation;
  survey->inference.exposed |= conversation->situation.exposed;
  if (edge == NONE) return;
  if (may_infer(survey)) inference_learn(&survey->inference, edge, &conversation->effect);
  if (survey->search->options->graph) *glimpse_of(survey, edge) = conversation->effect.glimpse;
}

static bool is_full(const struct graph *graph) {
  return graph->nodes.count >= MOST_STATES || graph->edges.count >= MOST_EDGES;
}

static bool advise(void *context, const struct conversation *conversation, indices *route) {
  struct survey *survey = context;
  struct graph *graph = &survey->graph;
  const uint32_t edge = last_of(route);
  if (edge != NONE && writes_plain_memory(graph, graph_edge(graph, edge), conversation))
    survey->guide.conversation->wanted |= CAUTION_PLAIN_MEMORY;
  if (missing_cautions(conversation)) return false;
  const uint32_t state = graph_arrive(graph, edge, &conversation->situation, &conversation->effect);
  learn(survey, edge);
  return clock_now() < survey->run_ends_at && !is_full(graph) &&
         frontier_continue(&survey->frontier, state, route);
}

/* The run ended by itself, on the last move of its route. */
static void note_end(struct survey *survey, const struct served *run, enum verdict verdict) {
  const uint32_t edge = last_of(&survey->guide.route);
  const uint32_t state = graph_end(&survey->graph, edge, verdict);
  learn(survey, edge);
  if (verdict == VERDICT_OK) return;
  if (survey->failure != NONE &&
      graph_cost(&survey->graph, survey->failure) <= graph_cost(&survey->graph, state))
    return;
  survey->failure = state;
  search_keep(survey->search, survey->guide.server, run, verdict);
}

/* Inference also walks past a lock cycle that leaves other threads running, where a run is halted.
 */
static void note_stray(struct survey *survey, const struct served *run, enum verdict verdict) {
  struct search *search = survey->search;
  if (may_infer(survey) && (verdict == VERDICT_OK || search->options->graph)) {
    survey_restart(survey, CAUTION_SURPRISES);
  } else if (verdict == VERDICT_OK) {
    survey->obstacle = "one schedule gave two different runs";
    search->nondeterministic |= !run->result.was_watched && !run->result.irregular;
  } else {
    survey->obstacle = "a run failed on the way";
    if (survey->failure == NONE) search_keep(search, survey->guide.server, run, verdict);
  }
}

bool survey_advance(struct survey *survey, struct error *error) {
  struct guide *guide = &survey->guide;
  const struct conversation *conversation = guide->conversation;
  guide->route.count = 0;
  const enum prospect prospect =
      survey->graph.nodes.count ? frontier_start(&survey->frontier, &guide->route) : PROSPECT_RUN;
  survey->is_exhausted = prospect == PROSPECT_NONE;
  if (guide->route.count > ROUTE_MOVES) survey->obstacle = "its runs are too long";
  if (is_full(&survey->graph)) survey->obstacle = "it has too many states";
  if (prospect != PROSPECT_RUN || survey->obstacle) return true;

  struct served run;
  survey->run_ends_at = clock_now() + LONGEST_RUN;
  if (!guide_run(guide, advise, survey, &run, error)) return false;
  const enum verdict verdict = search_tally(survey->search, &run);
  const bool was_cut =
      run.ending.kind == ENDING_CUT || (run.ending.kind == ENDING_TIMEOUT && !verdict);
  survey->was_irregular |= run.result.irregular || run.result.was_watched;
  if (missing_cautions(conversation)) {
    survey_restart(survey, conversation->wanted);
  } else if (conversation->is_crowded) {
    survey->obstacle = "it has too many threads";
  } else if (conversation->strayed ||
             (!was_cut && conversation->moves_made < conversation->route_length)) {
    note_stray(survey, &run, verdict);
  } else if (!was_cut) {
    note_end(survey, &run, verdict);
  }
  return true;
}
