#include "launch/reorder.h"

#include "launch/instrumented.h"
#include "launch/overlaps.h"
#include "launch/signals.h"
#include "support/arch.h"
#include "support/basics.h"
#include "support/clock.h"

/* Each method has this long plus so many times the recording's duration, and that many rehearsals.
 * What fitted a rehearsal by luck may fail the replay, which leads to another search. */
#define LEAST_TIME (20 * SECOND)
enum { DURATIONS = 8, REHEARSALS = 200, SEARCHES = 8, ATTEMPTS = 4 };

/* Every data race offers guesses at layovers, and most are hopeless. So that method also stops once
 * it has had both this time in place of the above, and these rehearsals. */
#define FAIR_TIME (2 * SECOND)
enum { FAIR_REHEARSALS = 24 };

/* Stepping through a stretch can take seconds, and is only begun on good evidence. */
#define TIME_TO_SPLIT (60 * SECOND)
enum { FIRST_STRIDE = 16 }; /* in instructions, back from the end of a stretch */

struct effort {
  uint64_t time;
  unsigned rehearsals;
};

enum method { METHOD_MOVES, METHOD_SPLITS, METHOD_LAYOVERS, METHOD_COUNT };

struct search {
  const struct run_options *options; /* the user's */
  struct run_options rehearsal;      /* with the moves and layovers that have led furthest */
  struct run_result furthest;
  struct standing best; /* for each thread, in any rehearsal */
  bool trusts_sleepers; /* a sleep that happened to end at the right time may not do so again */
  struct effort spent[METHOD_COUNT];
};

static bool has_diverged(const struct run_result *result) {
  return result->ending.kind == ENDING_DIVERGED;
}

static uint64_t time_left(const struct search *search, enum method method) {
  const struct effort *spent = &search->spent[method];
  const uint64_t durations = DURATIONS * search->options->trace->ending.nanoseconds;
  const double timeout = search->options->timeout * SECOND;
  uint64_t most = (method == METHOD_SPLITS ? TIME_TO_SPLIT : LEAST_TIME) + durations;
  if (method == METHOD_LAYOVERS && spent->rehearsals > FAIR_REHEARSALS)
    most = FAIR_TIME + durations;
  if (timeout > 0 && timeout < (double)most) most = (uint64_t)timeout;
  return signals_interruption() ? 0 : most - smaller(most, spent->time);
}

/* Returns false if the method has to stop. */
static bool rehearse(struct search *search, enum method method, struct run_options *trial,
                     struct run_result *result) {
  struct effort *spent = &search->spent[method];
  const uint64_t left = time_left(search, method), start = clock_now();
  if (!left || spent->rehearsals == REHEARSALS) return false;
  trial->timeout = (double)left / SECOND;
  trial->runs_on = method == METHOD_LAYOVERS;
  *result = run_program(trial);
  const uint64_t taken = clock_now() - start;
  spent->time += taken;
  spent->rehearsals++;
  return taken < left && !signals_interruption() && result->ending.kind != ENDING_CUT;
}

static bool keep(struct search *search, const struct run_options *trial,
                 const struct run_result *result) {
  search->rehearsal = *trial;
  search->furthest = *result;
  return true;
}

/* These three keep the first guess that gets further, and return whether one did. */
static bool move_a_stretch(struct search *search) {
  const struct guesses guesses =
      overlaps_guess(search->rehearsal.trace, &search->rehearsal.moves, &search->furthest.blamed);
  for (size_t i = 0; i < guesses.count; i++) {
    struct run_options trial = search->rehearsal;
    struct run_result result;
    if (!overlaps_move(&trial.moves, guesses.items[i])) continue;
    if (!rehearse(search, METHOD_MOVES, &trial, &result)) break;
    if (!has_diverged(&result) || result.blamed.reached > search->furthest.blamed.reached)
      return keep(search, &trial, &result);
  }
  return false;
}

static bool strayed_alike(const struct run_result *a, const struct run_result *b) {
  return has_diverged(a) && has_diverged(b) && a->blamed.place == b->blamed.place &&
         a->misstep.kind == b->misstep.kind && a->misstep.object == b->misstep.object;
}

static bool rehearse_split(struct search *search, const struct run_options *whole,
                           uint32_t instruction, struct run_options *trial,
                           struct run_result *result) {
  *trial = *whole;
  return layovers_split(&trial->command.layovers, &search->furthest.blamed, instruction) &&
         rehearse(search, METHOD_SPLITS, trial, result);
}

/* No order of whole stretches fits if another thread's access fell between two of the blamed one's.
 * A split after the second strays just as no split does, so bisection finds it. That starts from
 * the end, since what decides a thread's next step is usually near. */
static bool split_a_stretch(struct search *search) {
  const struct pace_blame *blamed = &search->furthest.blamed;
  struct run_options whole = search->rehearsal, trial;
  struct run_result late, early, result;
  if (!ARCH_CAN_STEP || !blamed->reached ||
      !overlaps_gather(whole.trace, &whole.moves, blamed->place) ||
      !rehearse(search, METHOD_SPLITS, &whole, &late))
    return false;
  if (!has_diverged(&late)) return keep(search, &whole, &late);
  if (!rehearse_split(search, &whole, 1, &trial, &early)) return false;
  if (!has_diverged(&early)) return keep(search, &trial, &early);
  if (strayed_alike(&early, &late) ||
      !rehearse_split(search, &whole, UINT32_MAX, &trial, &result) ||
      !strayed_alike(&result, &late))
    return false;

  const uint64_t to_beat =
      larger(larger(early.blamed.reached, late.blamed.reached), blamed->place + 1);
  uint64_t low = 1, high = result.instructions + UINT64_C(1);
  for (uint64_t stride = FIRST_STRIDE; low + 1 < high; stride *= 2) {
    const uint64_t instruction = high - smaller(stride, (high - low) / 2);
    if (!rehearse_split(search, &whole, (uint32_t)instruction, &trial, &result)) break;
    if (!has_diverged(&result) || result.blamed.reached > to_beat)
      return keep(search, &trial, &result);
    *(strayed_alike(&result, &late) ? &high : &low) = instruction;
  }
  return false;
}

static bool add_a_layover(struct search *search) {
  const struct standing *standing = &search->furthest.standing;
  const struct layover_guesses guesses = layovers_guess(standing);
  for (size_t i = 0; i < guesses.count; i++) {
    struct run_options trial = search->rehearsal;
    struct run_result result;
    if (!layovers_add(&trial.command.layovers, standing, guesses.items[i])) continue;
    if (!rehearse(search, METHOD_LAYOVERS, &trial, &result)) break;
    const bool is_trusted = search->trusts_sleepers && guesses.items[i].whom == LAYOVER_SLEEPER;
    if (!has_diverged(&result) || layovers_is_progress(&result.standing, standing, &search->best) ||
        is_trusted)
      return keep(search, &trial, &result);
  }
  return false;
}

static bool rearrange_stretches(struct search *search) {
  return move_a_stretch(search) || split_a_stretch(search);
}

static bool search_with(bool (*get_further)(struct search *search), struct search *search) {
  while (get_further(search))
    if (!has_diverged(&search->furthest)) return true;
  return false;
}

/* Luck can lead a search into a dead end, so one that got anywhere has another attempt. */
static bool search_layovers(struct search *search, const struct run_options *start,
                            const struct run_result *last) {
  for (int attempt = 0; attempt < ATTEMPTS && layovers_guess(&last->standing).count; attempt++) {
    /* A replay stops at its first stray, so a rehearsal shows better where the others get to. */
    struct run_options trial = *start;
    struct run_result result;
    if (!rehearse(search, METHOD_LAYOVERS, &trial, &result)) break;
    keep(search, start, has_diverged(&result) ? &result : last);
    search->best = search->furthest.standing;
    search->trusts_sleepers = attempt % 2 == 0;
    if (search_with(add_a_layover, search)) return true;
    if (search->rehearsal.command.layovers.count == start->command.layovers.count) break;
  }
  return false;
}

static bool has_guesses(const struct run_options *options, const struct run_result *last) {
  return layovers_guess(&last->standing).count ||
         overlaps_guess(options->trace, &options->moves, &last->blamed).count;
}

/* Adds to `next` what makes the replay fit, if that can be found. */
static bool find_order(struct search *search, struct run_options *next,
                       const struct run_result *last) {
  FILE *unheard = has_guesses(next, last) ? fopen("/dev/null", "we") : NULL;
  if (!unheard) return false;
  fprintf(next->messages, "%s: trying other orders of what the trace leaves open\n", next->tool);
  struct run_options start = *next;
  start.redirection = (struct redirection){{0, fileno(unheard), fileno(unheard)}};
  start.messages = unheard;
  start.output = NULL;
  start.needs_no_stacks = true;
  keep(search, &start, last);
  const bool found =
      search_with(rearrange_stretches, search) || search_layovers(search, &start, last);
  fclose(unheard);
  if (!found) {
    unsigned tried = 0;
    for (size_t method = 0; method < METHOD_COUNT; method++)
      tried += search->spent[method].rehearsals;
    fprintf(next->messages, "%s: none of the %u that were tried fits\n", next->tool, tried);
    return false;
  }
  next->moves = search->rehearsal.moves;
  next->command.layovers = search->rehearsal.command.layovers;
  return true;
}

/* A child process or a socket would act, or be heard, again in each rehearsal. With --serial or
 * rrcc, the trace leaves no such order open. */
static bool may_start_again(const struct run_options *options) {
  const struct trace *trace = options->trace;
  return trace && !trace->ending.gaps && trace->threads > 1 &&
         !(trace->command.flags & TRACE_SERIAL) && !trace_has_accesses(trace) &&
         (!options->output || options->output->path);
}

static struct run_result start_again(const struct run_options *options, const char *how) {
  fprintf(options->messages, "%s: %s, and stdout goes on where it stopped\n", options->tool, how);
  struct error error;
  if (!options->output || trace_file_renew(options->output, &error)) return run_program(options);
  fprintf(options->messages, "%s: %s\n", options->tool, error.message);
  return (struct run_result){.status = STATUS_TROUBLE};
}

struct run_result replay_and_reorder(const struct run_options *options) {
  if (!may_start_again(options)) return run_program(options);
  struct search search = {.options = options};
  struct run_options next = *options;
  next.keeps_output_order = true;
  struct run_result last = run_program(&next);
  bool misprinted = false;
  for (int searches = 0; last.may_start_again; searches++) {
    misprinted |= last.misprinted;
    if (last.shown.bytes >= next.shown.bytes) next.shown = last.shown;
    if (searches < SEARCHES && find_order(&search, &next, &last)) {
      last = start_again(&next, "one fits; replaying again with it");
    } else if (misprinted && !signals_interruption()) {
      struct run_options loose = *options;
      loose.shown = next.shown;
      return start_again(&loose, "replaying again without the order of output");
    } else {
      break;
    }
  }
  return last;
}
