#include "launch/reorder.h"

#include "launch/overlaps.h"
#include "support/clock.h"

/* It gives up after these and this many times the recording's duration, or that many rehearsals. */
#define LEAST_TIME (20 * SECOND)
enum { DURATIONS = 8, REHEARSALS = 200 };

struct search {
  struct run_options rehearsal; /* with the moves that have led furthest */
  struct run_result furthest;
  uint64_t deadline;
  unsigned rehearsals;
};

static bool add_move(struct pace_moves *moves, struct pace_move move) {
  uint32_t at = 0;
  while (at < moves->count && moves->items[at].place != move.place) at++;
  if (at == PACE_MOVES) return false;
  moves->items[at] = move;
  moves->count += at == moves->count;
  return true;
}

static bool has_diverged(const struct run_result *result) {
  return result->ending.kind == ENDING_DIVERGED;
}

/* Keeps the first guess that gets past the divergence. Returns whether one did. */
static bool get_further(struct search *search, const struct guesses *guesses) {
  for (size_t i = 0; i < guesses->count && search->rehearsals < REHEARSALS; i++) {
    struct run_options trial = search->rehearsal;
    const uint64_t now = clock_now();
    if (now >= search->deadline) break;
    if (!add_move(&trial.moves, guesses->items[i])) continue;
    trial.timeout = (double)(search->deadline - now) / SECOND;
    const struct run_result result = run_program(&trial);
    search->rehearsals++;
    if (result.interruption || clock_now() >= search->deadline) break;
    if (has_diverged(&result) && result.blamed <= search->furthest.blamed) continue;
    search->rehearsal.moves = trial.moves;
    search->furthest = result;
    return true;
  }
  return false;
}

static bool find_order(struct search *search, struct guesses guesses) {
  while (get_further(search, &guesses)) {
    if (!has_diverged(&search->furthest)) return search->furthest.ending.kind != ENDING_CUT;
    guesses = overlaps_guess(search->rehearsal.trace, &search->rehearsal.moves,
                             search->furthest.blamed - 1);
  }
  return false;
}

/* A child process or a socket would act, or be heard, again in each rehearsal. */
static bool may_start_again(const struct run_options *options, const struct run_result *first) {
  return first->blamed && first->shown.digest && !first->interruption &&
         !options->trace->ending.gaps && (!options->output || options->output->path);
}

static uint64_t time_to_search(const struct run_options *options) {
  const uint64_t most = LEAST_TIME + DURATIONS * options->trace->ending.nanoseconds;
  return options->timeout > 0 && options->timeout * SECOND < (double)most
             ? (uint64_t)(options->timeout * SECOND)
             : most;
}

static struct run_result replay_again(const struct run_options *options,
                                      const struct run_options *rehearsed) {
  struct run_options again = *options;
  again.moves = rehearsed->moves;
  again.shown = rehearsed->shown;
  struct error error;
  if (!again.output || trace_file_renew(again.output, &error)) return run_program(&again);
  fprintf(options->messages, "%s: %s\n", options->tool, error.message);
  return (struct run_result){.status = STATUS_TROUBLE};
}

struct run_result reorder_and_replay(const struct run_options *options, struct run_result first) {
  if (!may_start_again(options, &first)) return first;
  const struct guesses guesses = overlaps_guess(options->trace, &options->moves, first.blamed - 1);
  FILE *unheard = guesses.count ? fopen("/dev/null", "we") : NULL;
  if (!unheard) return first;
  FILE *out = options->messages;
  fprintf(out,
          "%s: critical sections overlapped just before that, so it may be a race between "
          "them; trying other orders\n",
          options->tool);
  struct search search = {*options, first, clock_now() + time_to_search(options), 0};
  search.rehearsal.redirection = (struct redirection){{0, fileno(unheard), fileno(unheard)}};
  search.rehearsal.messages = unheard;
  search.rehearsal.output = NULL;
  search.rehearsal.shown = first.shown;
  const bool found = find_order(&search, guesses);
  fclose(unheard);
  if (!found) {
    fprintf(out, "%s: none of the %u that were tried fits\n", options->tool, search.rehearsals);
    return first;
  }
  fprintf(out, "%s: one fits; replaying again with it, and stdout goes on where it stopped\n",
          options->tool);
  return replay_again(options, &search.rehearsal);
}
