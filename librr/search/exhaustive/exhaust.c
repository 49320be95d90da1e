/* The exhaustive search from start to finish: survey, judge, and hand over a schedule. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "launch/signals.h"
#include "search/exhaustive/diagram.h"
#include "search/exhaustive/survey.h"
#include "search/shrink.h"
#include "support/clock.h"

enum {
  FIRST_CHECK = 4096, /* states, and then at every doubling */
  /* With a finding in hand, a search goes on to so many, for a graver one or for a diagram. */
  PATIENCE = 32768,
  NAMING_STEPS = 2000,
};

/* Unless the user sets a limit: a program may have endlessly many states. */
#define DEFAULT_TIME (60 * SECOND)

struct exhaustion {
  struct search *search;
  struct survey survey;
  struct lasso lasso;
};

static void say(const struct search *search, const char *text) {
  fprintf(search->options->messages, "%s: %s\n", search->options->tool, text);
}

static bool is_out_of_time(const struct search *search) {
  const bool is_limited = search->options->runs || search->options->seconds > 0;
  return search_must_stop(search) || (!is_limited && clock_now() - search->started >= DEFAULT_TIME);
}

static bool explore_graph(struct exhaustion *exhaustion, struct error *error) {
  struct survey *survey = &exhaustion->survey;
  size_t next_check = FIRST_CHECK;
  while (!survey->is_exhausted && !survey->obstacle && !is_out_of_time(exhaustion->search)) {
    if (!survey_advance(survey, error)) return false;
    const size_t states = survey->graph.nodes.count;
    const bool has_cheapest = survey->failure != NONE &&
                              graph_cost(&survey->graph, survey->failure) <= survey->frontier.cost;
    if (has_cheapest && !exhaustion->search->options->graph) break;
    if (survey->failure != NONE && states >= PATIENCE) break;
    if (states < next_check) continue;
    next_check = 2 * states;
    liveness_check(&survey->graph, &exhaustion->lasso);
    if (exhaustion->lasso.verdict && states >= PATIENCE) break;
  }
  liveness_check(&survey->graph, &exhaustion->lasso);
  return true;
}

static bool stop_there(void *context, const struct conversation *conversation, indices *route) {
  (void)context, (void)conversation, (void)route;
  return false;
}

/* The run that found it may have wandered through the graph first. */
static bool take_cheapest_way(struct survey *survey, struct error *error) {
  struct search *search = survey->search;
  const struct node *failure = graph_node(&survey->graph, survey->failure);
  if (failure->verdict == VERDICT_TIMEOUT) return true;
  struct served run;
  graph_route(&survey->graph, failure->entry, &survey->guide.route);
  if (!guide_run(&survey->guide, stop_there, NULL, &run, error)) return false;
  if (search_judge(search, &run) == failure->verdict)
    search_keep(search, survey->guide.server, &run, failure->verdict);
  return true;
}

struct round_trip {
  const struct lasso *lasso;
  int arrivals;
  uint64_t cycle_start;
};

static bool go_round(void *context, const struct conversation *conversation, indices *route) {
  struct round_trip *trip = context;
  if (trip->arrivals++) return false;
  trip->cycle_start = conversation->steps;
  route->count = 0;
  for (size_t i = 0; i < trip->lasso->cycle.count; i++)
    *VECTOR_ADD(route) = trip->lasso->cycle.items[i];
  return route->count <= ROUTE_MOVES;
}

static bool take_lasso(struct exhaustion *exhaustion, struct error *error) {
  struct survey *survey = &exhaustion->survey;
  const struct lasso *lasso = &exhaustion->lasso;
  struct round_trip trip = {.lasso = lasso};
  struct served run;
  graph_route(&survey->graph, graph_node(&survey->graph, lasso->start)->entry,
              &survey->guide.route);
  if (!guide_run(&survey->guide, go_round, &trip, &run, error)) return false;
  if (trip.arrivals < 2) {
    survey->obstacle = "a cycle that it found did not happen again";
    return true;
  }
  struct finding *finding = &exhaustion->search->finding;
  search_keep(exhaustion->search, survey->guide.server, &run, lasso->verdict);
  finding->step_limit = run.result.steps;
  finding->cycle_start = trip.cycle_start;
  finding->has_cycle = true;
  finding->starved = lasso->victim;
  return true;
}

/* Statistics were held at 0, which misleads a program that decides by one after all. */
static bool depends_on_statistics(struct survey *survey, bool *depends, struct error *error) {
  const struct conversation *conversation = survey->guide.conversation;
  const struct finding *finding = &survey->search->finding;
  *depends = false;
  if (!finding->verdict || !conversation->has_statistics ||
      conversation->cautions & CAUTION_STATISTICS)
    return true;
  const struct serial_plan plan = finding_plan(finding);
  struct served run;
  if (!server_run(survey->guide.server, &plan, &finding->schedule, &run, error)) return false;
  *depends =
      search_judge(survey->search, &run) != finding->verdict && run.ending.kind != ENDING_CUT;
  return true;
}

static bool find(struct exhaustion *exhaustion, struct error *error) {
  struct search *search = exhaustion->search;
  struct survey *survey = &exhaustion->survey;
  for (bool again = true; again;) {
    server_set_limits(survey->guide.server, search->timeout, search_deadline(search));
    if (!explore_graph(exhaustion, error)) return false;
    server_set_limits(survey->guide.server, search->timeout, 0);
    search->interrupted |= signals_interruption() != 0;
    signals_forget_interruption();
    if (survey->failure != NONE && !take_cheapest_way(survey, error)) return false;
    if (!search->finding.verdict && exhaustion->lasso.verdict && !take_lasso(exhaustion, error))
      return false;
    if (!depends_on_statistics(survey, &again, error)) return false;
    if (again) survey_restart(survey, CAUTION_STATISTICS);
  }
  return true;
}

/* NULL if there is none. */
static const char *doubt_of(const struct survey *survey) {
  if (survey->obstacle) return survey->obstacle;
  if (survey->search->gaps) return "part of the program is outside its control";
  if (survey->was_irregular) return "a thread spun or blocked where it could not be stepped";
  if (survey->search->options->longest_stall > 0) return "--stall leaves schedules out";
  return NULL;
}

static void describe_coverage(const struct survey *survey) {
  struct search *search = survey->search;
  const char *doubt = doubt_of(survey);
  char bound[128], size[64];
  const bool is_all = frontier_describe(&survey->frontier, bound, sizeof bound);
  snprintf(size, sizeof size, "%zu states, %" PRIu64 " transitions", survey->graph.nodes.count,
           survey->graph.moves);
  search->complete = is_all && !doubt;
  if (search->complete) {
    snprintf(search->coverage, sizeof search->coverage, "%s", size);
  } else if (doubt && !survey->obstacle) {
    snprintf(search->coverage, sizeof search->coverage, "tried %s (%s), but %s", bound, size,
             doubt);
  } else {
    snprintf(search->coverage, sizeof search->coverage, "covered %s (%s)%s%s", bound, size,
             doubt ? ", and stopped because " : "", doubt ? doubt : "");
  }
}

static bool marks_progress(const struct graph *graph) {
  for (size_t i = 0; i < graph->edges.count; i++)
    if (graph->edges.items[i].progresses) return true;
  return false;
}

static void give_hints(const struct survey *survey) {
  struct search *search = survey->search;
  search_clear_progress(search);
  if (search->finding.has_cycle && !marks_progress(&survey->graph))
    say(search,
        "no thread ever marks progress; if the program is meant to run for ever, call rr_progress "
        "or rr_enter_critical where it gets work done");
  if (search->finding.verdict) return;
  if (survey->guide.conversation->cautions & CAUTION_PLAIN_MEMORY && !search->instrumented)
    say(search,
        "threads may share memory that is not wrapped, and were switched only around calls and "
        "wrapped variables; build with rrcc to switch at every access");
  /* A thread that spins or is in the kernel has no state to compare either, and is named already.
   */
  if (survey->graph.has_opaque && !search->complete && !survey->was_irregular)
    say(search,
        "states could not be compared, since the program has mappings, an allocator or stacks of "
        "its own, or over 64 MiB; so schedules were tried one by one");
}

static bool cannot_write(const char *path, struct error *error) {
  return fail(error, "cannot write %s: %s", path, strerror(errno));
}

static bool draw(struct exhaustion *exhaustion, FILE *out, struct error *error) {
  struct survey *survey = &exhaustion->survey;
  struct serial_plan plan = exhaustion->search->plan;
  plan.strategy = STRATEGY_SCHEDULE;
  plan.narrated = true;
  plan.step_limit = NAMING_STEPS;
  plan.at_limit = HALT_ENOUGH;
  struct served run;
  if (!server_run(survey->guide.server, &plan, NULL, &run, error)) return false;
  const struct diagram diagram = {
      .graph = &survey->graph,
      .glimpses = survey->glimpses.items,
      .lasso = &exhaustion->lasso,
      .names = survey->guide.server,
      .hides_bookkeeping = !(survey->guide.conversation->cautions & CAUTION_PLAIN_MEMORY)};
  rewind(out);
  if (ftruncate(fileno(out), 0) != 0 && errno != EINVAL)
    return cannot_write(exhaustion->search->options->graph, error);
  if (!diagram_write(out, &diagram))
    say(exhaustion->search, "the diagram is cut to the states that are nearest to the start");
  return true;
}

bool exhaust_schedules(struct search *search, struct error *error) {
  /* Opened first so as to fail early, but an older diagram stays until there is a new one. */
  const char *path = search->options->graph;
  FILE *out = path ? fopen(path, "ae") : NULL;
  if (path && !out) return cannot_write(path, error);
  struct exhaustion exhaustion = {.search = search};
  bool done = survey_open(&exhaustion.survey, search, error) && find(&exhaustion, error);
  if (done) {
    describe_coverage(&exhaustion.survey);
    give_hints(&exhaustion.survey);
  }
  done = done && (!out || draw(&exhaustion, out, error));
  if (out && (ferror(out) | fclose(out)) && done) done = cannot_write(path, error);
  survey_close(&exhaustion.survey);
  free(exhaustion.lasso.cycle.items);
  return done;
}
