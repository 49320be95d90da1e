#include "search/search.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "launch/signals.h"
#include "launch/status.h"
#include "search/knowledge.h"
#include "support/clock.h"
#include "support/colour.h"

#define PROGRESS_INTERVAL (100 * MILLISECOND)
#define DEFAULT_TIMEOUT 10.0

enum {
  TIMEOUT_FACTOR = 20, /* of the longest run that passed */
  FEWEST_STEPS_OF_A_CUT_RUN = 20000,
  STEPS_FACTOR = 20,
  POLLING_SHARE = 64,
};

static uint64_t read_clock(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return (uint64_t)time.tv_sec * SECOND;
}

bool search_open(struct search *search, const struct search_options *options, struct error *error) {
  *search = (struct search){
      .options = options,
      .plan = {.searching = true,
               .heap_options = HEAP_CHECK,
               .longest_stall = (uint64_t)(options->longest_stall * SECOND),
               .realtime = read_clock(CLOCK_REALTIME),
               .monotonic = read_clock(CLOCK_MONOTONIC)},
      .timeout = options->timeout > 0 ? options->timeout : DEFAULT_TIMEOUT,
      .knowledge = knowledge_new(),
  };
  server_cores();
  if (!capture_open(&search->capture, error)) return false;
  signals_catch(NULL);
  signals_forward_to(0);
  /* Opening it again gives each job a position of its own. */
  if (search->capture.input_start >= 0 && !isatty(search->capture.input))
    search->input = format_text("/proc/self/fd/%d", search->capture.input);
  search->started = search->shown = clock_now();
  return true;
}

void search_close(struct search *search) {
  capture_close(&search->capture);
  free(search->input);
  free(search->knowledge);
  free(search->finding.schedule.turns.items);
}

uint64_t search_deadline(const struct search *search) {
  const double seconds = search->options->seconds;
  return seconds > 0 ? search->started + (uint64_t)(seconds * SECOND) : 0;
}

static struct server *open_server(const struct search *search, struct server_options options,
                                  struct error *error) {
  options.command = search->options->command;
  options.input = search->input;
  options.input_start = search->capture.input_start;
  options.timeout = search->timeout;
  struct server *server = server_open(&options, error);
  if (server) knowledge_copy(&server_tables(server)->knowledge, search->knowledge);
  return server;
}

struct server *search_open_server(const struct search *search, uint32_t job, uint64_t memory,
                                  struct error *error) {
  const uint64_t deadline = search_deadline(search);
  return open_server(
      search, (struct server_options){.job = job, .memory = memory, .deadline = deadline}, error);
}

struct server *search_open_examiner(const struct search *search, struct error *error) {
  return open_server(search, (struct server_options){.with_stacks = true}, error);
}

const char *verdict_word(enum verdict verdict) {
  static const char *const words[] = {"ok",       "failure",    "exclusion", "deadlock",
                                      "livelock", "starvation", "heap",      "timeout"};
  return words[verdict];
}

/* A run that is out of time is judged by its second half. */
static enum verdict judge_timeout(const struct serial_result *result) {
  const bool long_run = result->steps >= FEWEST_STEPS_OF_A_CUT_RUN;
  if (long_run && result->progressed_at > result->steps / 2) return VERDICT_OK;
  const bool spins = result->changed_at < result->steps / 2 || result->progressed_at ||
                     result->polls > result->steps / POLLING_SHARE;
  return long_run && spins ? VERDICT_LIVELOCK : VERDICT_TIMEOUT;
}

enum verdict search_judge(const struct search *search, const struct served *run) {
  const int expected = search->options->expected_status;
  switch (run->ending.kind) {
    case ENDING_DEADLOCK: return VERDICT_DEADLOCK;
    case ENDING_LIVELOCK: return VERDICT_LIVELOCK;
    case ENDING_STARVATION: return VERDICT_STARVATION;
    case ENDING_TIMEOUT: return run->result.halt ? VERDICT_TIMEOUT : judge_timeout(&run->result);
    case ENDING_EXITED:
    case ENDING_SIGNALED:
      if (run->exclusion) return VERDICT_EXCLUSION;
      if (run->heap_fault) return VERDICT_HEAP;
      return status_of_ending(&run->ending) == expected ? VERDICT_OK : VERDICT_FAILURE;
    default: return VERDICT_OK;
  }
}

static void show_progress(struct search *search) {
  const uint64_t now = clock_now();
  FILE *out = search->options->messages;
  if (now - search->shown < PROGRESS_INTERVAL) return;
  search->shown = now;
  if (!is_terminal(out)) return;
  fprintf(out, "\r%s: %" PRIu64 " runs, %.0f a second\033[K", search->options->tool, search->runs,
          (double)search->runs * SECOND / (double)(now - search->started));
}

void search_clear_progress(struct search *search) {
  if (is_terminal(search->options->messages)) fputs("\r\033[K", search->options->messages);
}

void search_show_phase(struct search *search, const char *phase) {
  FILE *out = search->options->messages;
  if (is_terminal(out)) fprintf(out, "\r%s: %s\033[K", search->options->tool, phase);
}

static void note_pass(struct search *search, const struct served *run) {
  search->passes++;
  if (run->ending.kind == ENDING_TIMEOUT) {
    search->endless = true;
    search->plan.step_limit = FEWEST_STEPS_OF_A_CUT_RUN;
    search->plan.at_limit = HALT_ENOUGH;
    return;
  }
  if (run->result.steps > search->longest_pass) search->longest_pass = run->result.steps;
  const double ample = TIMEOUT_FACTOR * (double)run->ending.nanoseconds / SECOND;
  if (search->options->timeout <= 0 && ample > search->timeout) search->timeout = ample;
}

enum verdict search_tally(struct search *search, const struct served *run) {
  const enum verdict verdict = search_judge(search, run);
  if (run->threads > search->most_threads) search->most_threads = run->threads;
  search->gaps |= run->ending.gaps;
  search->instrumented |= run->result.instrumented;
  if (run->ending.kind == ENDING_CUT && !run->result.halt) return verdict; /* it never finished */
  search->runs++;
  if (verdict == VERDICT_OK) note_pass(search, run);
  show_progress(search);
  return verdict;
}

static void assign(struct schedule *schedule, const struct turn *turns, size_t count) {
  schedule->turns.items =
      reserve(schedule->turns.items, &schedule->turns.capacity, count + 1, sizeof *turns);
  if (count) memcpy(schedule->turns.items, turns, count * sizeof *turns);
  schedule->turns.count = count;
}

void schedule_take(struct schedule *schedule, struct server *server, const struct served *run) {
  const uint32_t count = run->result.turn_count;
  assign(schedule, server_tables(server)->taken, count < SERIAL_TURNS ? count : SERIAL_TURNS);
}

void schedule_copy(struct schedule *to, const struct schedule *from) {
  assign(to, from->turns.items, from->turns.count);
}

static void keep(struct search *search, const struct served *run, enum verdict verdict) {
  struct finding *finding = &search->finding;
  finding->verdict = verdict;
  finding->run = *run;
  finding->found_in = search->runs;
  finding->step_limit = 0;
  /* It ran until the time was up. A trace that goes well past any run that ended shows as much. */
  const uint64_t telling = FEWEST_STEPS_OF_A_CUT_RUN + STEPS_FACTOR * search->longest_pass;
  if (run->ending.kind == ENDING_TIMEOUT && run->result.steps >= telling)
    finding->step_limit = run->result.steps;
  finding->telling_steps = telling;
}

void search_keep(struct search *search, struct server *server, const struct served *run,
                 enum verdict verdict) {
  schedule_take(&search->finding.schedule, server, run);
  keep(search, run, verdict);
}

void search_keep_schedule(struct search *search, const struct schedule *schedule,
                          const struct served *run, enum verdict verdict) {
  schedule_copy(&search->finding.schedule, schedule);
  keep(search, run, verdict);
}

enum verdict search_count(struct search *search, struct server *server, const struct served *run) {
  const enum verdict verdict = search_tally(search, run);
  if (verdict != VERDICT_OK) search_keep(search, server, run, verdict);
  return verdict;
}

bool search_must_stop(const struct search *search) {
  const uint64_t runs = search->options->runs, deadline = search_deadline(search);
  return signals_interruption() || (runs && search->runs >= runs) ||
         (deadline && clock_now() >= deadline);
}
