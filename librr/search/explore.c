#include "search/explore.h"

#include <stdlib.h>

#include "launch/signals.h"
#include "search/sample.h"
#include "search/shrink.h"
#include "support/clock.h"

enum { SCHEDULES_TO_BE_SURE = 200 };
#define TIME_TO_BE_SURE (3 * SECOND)

/* When the very first run fails, the program may just be broken, or its status not be a failure. */
static bool look_for_a_pass(struct exploration *exploration, struct server *server,
                            struct error *error) {
  const struct search *search = &exploration->search;
  const uint64_t deadline = clock_now() + TIME_TO_BE_SURE;
  uint32_t failures = 1;
  while (search->most_threads > 1 && failures < SCHEDULES_TO_BE_SURE && clock_now() < deadline) {
    struct serial_plan plan = sample_plan(search, failures);
    if (!strategy_name(plan.strategy)) plan.strategy = STRATEGY_RANDOM;
    plan.step_limit = search->finding.step_limit;
    plan.at_limit = HALT_TIMEOUT;
    struct served run;
    if (!server_run(server, &plan, NULL, &run, error)) return false;
    if (search_judge(search, &run) == VERDICT_OK) return true;
    failures++;
  }
  exploration->schedules_that_fail = failures;
  return true;
}

/* The first Ctrl-C of each phase ends only that phase: what was found is still saved. */
static void end_phase(struct search *search) {
  search->interrupted |= signals_interruption() != 0;
  signals_forget_interruption();
}

static bool examine(struct exploration *exploration, struct server *server, struct error *error) {
  struct search *search = &exploration->search;
  const struct finding *finding = &search->finding;
  const bool is_slow = finding->run.ending.kind == ENDING_TIMEOUT && !finding->step_limit;
  if (!finding->has_cycle && !is_slow && !search->interrupted && !search->options->keeps_as_found) {
    search_show_phase(search, "found a failure; shrinking it");
    if (!shrink_finding(search, server, error)) return false;
    if (!search->passes && !finding->run.result.preemptions &&
        !look_for_a_pass(exploration, server, error))
      return false;
    end_phase(search);
  }
  /* It stands still long before its time is up, and that is all the story needs. */
  if (is_slow) server_set_limits(server, search->timeout < 1 ? search->timeout : 1, 0);
  search_show_phase(search, "saving the failure");
  return story_compose(&exploration->story, search, server, error);
}

static bool follow_up(struct exploration *exploration, struct error *error) {
  struct search *search = &exploration->search;
  struct finding original = search->finding;
  original.schedule = (struct schedule){0};
  schedule_copy(&original.schedule, &search->finding.schedule);
  exploration->first_preemptions = original.run.result.preemptions;
  exploration->found_by = original.run.plan.strategy;

  struct server *server = search_open_examiner(search, error);
  bool done = server && examine(exploration, server, error);
  server_close(server);
  const uint64_t told = search->finding.run.result.digest;
  done = done && save_finding(search, &original, &exploration->saved, error);
  if (search->finding.run.result.digest != told) story_free(&exploration->story);
  free(original.schedule.turns.items);
  return done;
}

bool explore(struct exploration *exploration, const struct search_options *options,
             struct error *error) {
  *exploration = (struct exploration){0};
  struct search *search = &exploration->search;
  bool done = search_open(search, options, error) && save_is_possible(options, error);
  if (options->strategy != STRATEGY_EXHAUSTIVE) {
    done = done && sample_schedules(search, error);
  } else {
    done = done && exhaust_schedules(search, error);
  }
  exploration->nanoseconds = clock_now() - search->started;
  end_phase(search);
  if (done && search->finding.verdict != VERDICT_OK) done = follow_up(exploration, error);
  search_clear_progress(search);
  return done;
}

void exploration_free(struct exploration *exploration) {
  story_free(&exploration->story);
  free(exploration->saved.earlier);
  search_close(&exploration->search);
}
