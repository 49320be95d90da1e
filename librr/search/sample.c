/* The search that draws schedules at random. Runs go in batches whose sizes are fixed in advance,
 * and learn from earlier batches only. So a seed gives the same search with any number of jobs. */
#include "search/sample.h"

#include <stdlib.h>

#include "channel/heap.h"
#include "search/crew.h"
#include "search/knowledge.h"
#include "support/hash.h"

enum {
  LARGEST_BATCH = 256,
  BATCH_SHARE = 4, /* of the runs so far */
  RUNS_BEFORE_A_SECOND_CHECK = 24,
};

const char *strategy_name(enum strategy_kind kind) {
  switch (kind) {
    case STRATEGY_MIX: return "mix";
    case STRATEGY_RANDOM: return "random";
    case STRATEGY_PCT: return "pct";
    case STRATEGY_POS: return "pos";
    case STRATEGY_CONFLICT: return "conflict";
    default: return NULL;
  }
}

struct serial_plan sample_plan(const struct search *search, uint64_t index) {
  static const enum strategy_kind mix[] = {STRATEGY_PCT,      STRATEGY_POS,     STRATEGY_RANDOM,
                                           STRATEGY_CONFLICT, STRATEGY_POS,     STRATEGY_CONFLICT,
                                           STRATEGY_RANDOM,   STRATEGY_CONFLICT};
  struct serial_plan plan = search->plan;
  plan.strategy = search->options->strategy;
  if (plan.strategy == STRATEGY_MIX) plan.strategy = mix[index % (sizeof mix / sizeof *mix)];
  if (!index) plan.strategy = STRATEGY_SCHEDULE; /* the simplest schedule first */
  plan.seed = hash_pair(search->options->seed, index);
  /* Quarantine shows a use after free, but hides a bug that needs an address to come back. */
  plan.heap_options = HEAP_CHECK | (plan.seed % 4 == 0 ? 0 : HEAP_QUARANTINE);
  return plan;
}

/* A run that real time had a say in proves nothing. */
static bool check_repeats(struct search *search, struct server *server, const struct served *run,
                          struct error *error) {
  if (run->result.irregular || run->ending.kind != ENDING_EXITED || search_must_stop(search))
    return true;
  struct served again;
  if (!server_run(server, &run->plan, NULL, &again, error)) return false;
  if (again.ending.kind != ENDING_CUT && !again.result.irregular)
    search->nondeterministic |= again.result.digest != run->result.digest ||
                                again.ending.kind != run->ending.kind ||
                                again.ending.code != run->ending.code;
  return true;
}

static uint32_t batch_size(const struct search *search, uint64_t index) {
  uint64_t size = index / BATCH_SHARE + 1;
  if (size > LARGEST_BATCH) size = LARGEST_BATCH;
  const uint64_t runs = search->options->runs;
  return (uint32_t)(runs && runs - search->runs < size ? runs - search->runs : size);
}

/* In the order of the runs, and no further than the first that failed. Returns how many count. */
static uint32_t take_in(struct search *search, const struct errand *errands, uint32_t count) {
  uint32_t taken = 0;
  while (taken < count && errands[taken].done && search->finding.verdict == VERDICT_OK) {
    const struct errand *errand = &errands[taken++];
    knowledge_learn(search->knowledge, errand->lessons.items, errand->lessons.count);
    const enum verdict verdict = search_tally(search, &errand->run);
    if (verdict != VERDICT_OK)
      search_keep_schedule(search, &errand->schedule, &errand->run, verdict);
    if (errand->run.ending.kind == ENDING_TIMEOUT) break; /* the plans change after that */
  }
  return taken;
}

static bool run_batches(struct search *search, struct crew *crew, struct errand *errands,
                        struct error *error) {
  for (uint64_t index = 0; search->finding.verdict == VERDICT_OK && !search_must_stop(search);) {
    const uint32_t count = batch_size(search, index);
    for (uint32_t i = 0; i < count; i++) errands[i].plan = sample_plan(search, index + i);
    if (!crew_run(crew, errands, count, error)) return false;
    const bool checks = !index || (index <= RUNS_BEFORE_A_SECOND_CHECK &&
                                   index + count > RUNS_BEFORE_A_SECOND_CHECK);
    struct server *server = crew_server(crew);
    knowledge_copy(&server_tables(server)->knowledge, search->knowledge);
    if (checks && errands[0].done && !check_repeats(search, server, &errands[0].run, error))
      return false;
    index += take_in(search, errands, count);
    if (search->runs && search->most_threads == 1 && !search->nondeterministic) {
      search->complete = !search->gaps && !search->endless;
      break;
    }
  }
  return true;
}

bool sample_schedules(struct search *search, struct error *error) {
  struct crew *crew = crew_open(search, error);
  if (!crew) return false;
  struct errand *errands = allocate(LARGEST_BATCH, sizeof *errands);
  const bool done = run_batches(search, crew, errands, error);
  for (uint32_t i = 0; i < LARGEST_BATCH; i++) errand_free(&errands[i]);
  free(errands);
  crew_close(crew);
  return done;
}
