#include "analysis/check/check.h"

#include <stdlib.h>

#include "analysis/check/conflicts.h"
#include "analysis/check/deadlock.h"
#include "analysis/check/exclusion.h"
#include "analysis/check/heap_fault.h"
#include "analysis/check/lock_order.h"
#include "channel/observer.h"
#include "launch/signals.h"

static void note_blind_spots(const struct evidence *evidence, struct findings *findings) {
  if (!observer_saw_accesses(evidence->observer))
    findings_note(findings, copy_text("the program was not built with rrcc, so its plain memory "
                                      "accesses were not seen and not checked for data races"));
  if (observer_lost_threads(evidence->observer))
    findings_note(findings, format_text("more than %d threads lived at once, and the accesses of "
                                        "the rest were not checked",
                                        OBSERVER_LANES));
}

/* A later replay only adds detail, so the findings stand without it. */
static void replay_for_detail(struct evidence *evidence, struct findings *findings) {
  struct observer_settings *settings = observer_settings(evidence->observer);
  struct error error;
  if (!evidence->has_questions || signals_interruption()) return;
  *settings = (struct observer_settings){
      .command = settings->command, .output = settings->output, .stop_early = true};
  if (!evidence_replay(evidence, &error))
    findings_note(findings,
                  format_text("some stacks are missing, because on a repeat %s", error.message));
}

static bool check_history(const struct history *history, struct evidence *evidence,
                          struct findings *findings, struct error *error) {
  struct cycles cycles = cycles_find(history);
  struct map deadlocks = {0};
  deadlock_report(history, evidence, findings, &deadlocks);

  lock_order_ask_stacks(&cycles, evidence);
  exclusion_ask(history, evidence);
  observer_settings(evidence->observer)->find_races = true;
  const bool faithful = evidence_replay(evidence, error);
  const struct observed_heap_fault fault = observer_heap_fault(evidence->observer);
  if (faithful || evidence->sightings.count) note_blind_spots(evidence, findings);

  lock_order_select(&cycles, &deadlocks, evidence);
  const struct conflicts conflicts = conflicts_ask(evidence, findings);
  replay_for_detail(evidence, findings);

  lock_order_report(&cycles, evidence, findings);
  exclusion_report(history, evidence, findings);
  conflicts_report(conflicts, evidence, findings);
  heap_fault_add(&fault, evidence, findings);
  map_free(&deadlocks);
  cycles_free(&cycles);
  return faithful;
}

static bool list_locks(struct evidence *evidence, struct findings *findings, struct error *error) {
  struct lock_lists lists = {0};
  const bool read = lock_lists_ask(&lists, findings, evidence, error);
  replay_for_detail(evidence, findings);
  lock_lists_fill(&lists, evidence);
  return read;
}

bool check_trace(struct evidence *evidence, struct findings *findings, struct error *error) {
  struct history history;
  bool whole = history_read(&history, evidence->trace, error);
  if (whole) {
    whole = check_history(&history, evidence, findings, error);
    whole &= list_locks(evidence, findings, error);
  }
  history_free(&history);
  findings_sort(findings);
  return whole;
}
