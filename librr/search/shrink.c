/* Each trial edits the best list of turns, runs it, and keeps the turns that were really taken if
 * the run fails as before. The edits are those of Jalbert and Sen (FSE 2010): drop a turn, which
 * puts its steps off until the thread's next, or lengthen it, which brings them forward. Those stop
 * at a local minimum, so fresh finds, trades of two preemptions for one and random edits follow.
 * All is bounded by counts of runs, so that a seed gives the same result. */
#include "search/shrink.h"

#include <stdlib.h>
#include <string.h>

#include "launch/signals.h"
#include "search/sample.h"
#include "support/clock.h"
#include "support/hash.h"

enum {
  MOST_TRIALS = 6000,
  RANDOM_EDITS = 60, /* these three are for each preemption that is left */
  FRESH_RUNS = 40,
  FRESH_FINDS = 1,
  MOST_EFFORT = 8,
  CALM_RUNS = 60, /* with no preemption at all */
  TRADES = 400,
  REPEATS = 3,
  STEPS_PER_TURN = 4, /* that a reader would put up with to have one turn less */
};

/* For a program whose runs are slow. */
#define TIME_LIMIT (15 * SECOND)
#define POLISHING_TIME (4 * SECOND)

#define FOR_EVER UINT64_MAX

struct candidate {
  struct schedule schedule;
  struct served run;
};

struct shrinker {
  struct search *search;
  struct server *server;
  struct serial_plan plan;
  struct served original;
  struct candidate best;
  struct schedule trial;
  uint64_t trials, deadline, random;
  bool failed;
  struct error *error;
};

struct serial_plan finding_plan(const struct finding *finding) {
  struct serial_plan plan = finding->run.plan;
  plan.strategy = STRATEGY_SCHEDULE;
  plan.step_limit = finding->step_limit;
  plan.at_limit = HALT_TIMEOUT;
  if (finding->verdict == VERDICT_DEADLOCK) plan.at_limit = HALT_DEADLOCK;
  if (finding->verdict == VERDICT_LIVELOCK) plan.at_limit = HALT_LIVELOCK;
  if (finding->verdict == VERDICT_STARVATION) plan.at_limit = HALT_STARVATION;
  return plan;
}

static bool is_spent(const struct shrinker *shrinker) {
  return shrinker->failed || shrinker->trials >= MOST_TRIALS || signals_interruption() ||
         clock_now() >= shrinker->deadline;
}

static bool fails_alike(const struct shrinker *shrinker, const struct served *run) {
  const struct served *original = &shrinker->original;
  if (search_judge(shrinker->search, run) != shrinker->search->finding.verdict) return false;
  /* Which of the threads is the one too many does not matter. */
  return run->exclusion ||
         (run->ending.code == original->ending.code && run->crash_site == original->crash_site);
}

static bool fails_under(struct shrinker *shrinker, const struct serial_plan *plan,
                        const struct schedule *schedule, struct served *run) {
  shrinker->trials++;
  shrinker->failed |= !server_run(shrinker->server, plan, schedule, run, shrinker->error);
  return !shrinker->failed && fails_alike(shrinker, run);
}

static uint64_t length_of(const struct served *run) {
  return run->result.steps + STEPS_PER_TURN * (uint64_t)run->result.turn_count;
}

static bool is_simpler(const struct served *a, const struct served *b) {
  const uint32_t ours = a->result.preemptions, theirs = b->result.preemptions;
  return ours != theirs ? ours < theirs : length_of(a) < length_of(b);
}

static void adopt(struct shrinker *shrinker, struct candidate *candidate,
                  const struct served *run) {
  candidate->run = *run;
  schedule_take(&candidate->schedule, shrinker->server, run);
}

/* Runs the trial schedule. With `sideways`, as many preemptions are good enough. */
static bool try_trial(struct shrinker *shrinker, struct candidate *candidate, bool sideways) {
  struct served run;
  if (is_spent(shrinker) || !fails_under(shrinker, &shrinker->plan, &shrinker->trial, &run))
    return false;
  const bool better = sideways ? run.result.preemptions <= candidate->run.result.preemptions
                               : is_simpler(&run, &candidate->run);
  if (better) adopt(shrinker, candidate, &run);
  return better;
}

static struct turn *start_trial(struct shrinker *shrinker, const struct candidate *candidate) {
  schedule_copy(&shrinker->trial, &candidate->schedule);
  return shrinker->trial.turns.items;
}

static void drop(struct schedule *schedule, size_t first, size_t count) {
  if (count > schedule->turns.count - first) count = schedule->turns.count - first;
  schedule->turns.count -= count;
  memmove(schedule->turns.items + first, schedule->turns.items + first + count,
          (schedule->turns.count - first) * sizeof(struct turn));
}

static void drop_thread(struct schedule *schedule, uint32_t thread, size_t first) {
  size_t kept = first;
  for (size_t i = first; i < schedule->turns.count; i++)
    if (schedule->turns.items[i].thread != thread)
      schedule->turns.items[kept++] = schedule->turns.items[i];
  schedule->turns.count = kept;
}

/* Stretches of turns, from all of them down to single ones: drops each, or lets each of its turns
 * run until the thread must wait. Later turns first, since they cannot disturb earlier ones. */
static bool edit_stretches(struct shrinker *shrinker, struct candidate *candidate) {
  const size_t *count = &candidate->schedule.turns.count;
  bool gained = false;
  for (size_t length = *count; length && !is_spent(shrinker); length /= 2) {
    for (size_t end = *count; end && !is_spent(shrinker);) {
      const size_t first = end > length ? end - length : 0;
      start_trial(shrinker, candidate);
      drop(&shrinker->trial, first, end - first);
      bool better = try_trial(shrinker, candidate, false);
      if (!better) {
        struct turn *turns = start_trial(shrinker, candidate);
        bool any = false;
        for (struct turn *turn = turns + first; turn < turns + end; turn++) {
          any |= turn->flags & (TURN_PREEMPTED | TURN_EARLY) || turn->choice;
          if (turn->flags & TURN_PREEMPTED) turn->until = FOR_EVER;
          if (turn->flags & TURN_EARLY) turn->flags = 0;
          turn->choice = 0;
        }
        better = any && try_trial(shrinker, candidate, false);
      }
      gained |= better;
      end = first < *count ? first : *count;
    }
  }
  return gained;
}

/* Brings a thread's next turn forward to join this one; or puts a whole thread off to the end. */
static bool edit_threads(struct shrinker *shrinker, struct candidate *candidate) {
  const size_t *count = &candidate->schedule.turns.count;
  bool gained = false;
  for (size_t i = 0; i < *count && !is_spent(shrinker); i++) {
    struct turn *turns = start_trial(shrinker, candidate);
    size_t next = i + 1;
    while (next < *count && turns[next].thread != turns[i].thread) next++;
    if (next == *count) continue;
    turns[i].until = turns[next].until;
    if (try_trial(shrinker, candidate, false)) {
      gained = true;
      i--;
      continue;
    }
    turns = start_trial(shrinker, candidate);
    drop_thread(&shrinker->trial, turns[i].thread, i);
    gained |= try_trial(shrinker, candidate, false);
  }
  return gained;
}

static void descend(struct shrinker *shrinker, struct candidate *candidate) {
  for (bool gained = true; gained;) {
    gained = edit_stretches(shrinker, candidate);
    gained |= edit_threads(shrinker, candidate);
  }
}

static uint64_t draw_below(struct shrinker *shrinker, uint64_t limit) {
  return hash_pair(shrinker->plan.seed, ++shrinker->random) % limit;
}

static void edit_at_random(struct shrinker *shrinker) {
  struct schedule *trial = &shrinker->trial;
  if (!trial->turns.count) return;
  const size_t at = draw_below(shrinker, trial->turns.count);
  struct turn turn = trial->turns.items[at];
  const uint64_t edit = draw_below(shrinker, 6);
  if (edit == 0) {
    drop(trial, at, 1);
  } else if (edit == 1) {
    trial->turns.items[at].until = FOR_EVER;
  } else if (edit == 2 && turn.until != FOR_EVER) {
    trial->turns.items[at].until += draw_below(shrinker, 7) - (turn.until < 3 ? turn.until : 3);
  } else {
    if (edit == 3) drop(trial, at, 1);
    if (edit > 3)
      turn =
          (struct turn){FOR_EVER, (uint32_t)draw_below(shrinker, shrinker->original.threads), 0, 0};
    const size_t to = draw_below(shrinker, trial->turns.count + 1);
    VECTOR_ADD(&trial->turns);
    memmove(trial->turns.items + to + 1, trial->turns.items + to,
            (trial->turns.count - 1 - to) * sizeof turn);
    trial->turns.items[to] = turn;
  }
}

static void copy_candidate(struct candidate *to, const struct candidate *from) {
  to->run = from->run;
  schedule_copy(&to->schedule, &from->schedule);
}

static uint32_t effort(const struct shrinker *shrinker) {
  const uint32_t left = shrinker->best.run.result.preemptions;
  return left < MOST_EFFORT ? left : MOST_EFFORT;
}

static bool is_minimal(const struct shrinker *shrinker) {
  return !shrinker->best.run.result.preemptions || is_spent(shrinker);
}

/* Walks among the schedules that have as many preemptions, to one from which a step leads down. */
static void wander(struct shrinker *shrinker, struct candidate *walker) {
  copy_candidate(walker, &shrinker->best);
  for (uint32_t edits = 0; edits < RANDOM_EDITS * effort(shrinker) && !is_minimal(shrinker);
       edits++) {
    start_trial(shrinker, walker);
    for (uint64_t more = 1 + draw_below(shrinker, 3); more; more--) edit_at_random(shrinker);
    if (!try_trial(shrinker, walker, true) ||
        walker->run.result.preemptions == shrinker->best.run.result.preemptions)
      continue;
    descend(shrinker, walker);
    copy_candidate(&shrinker->best, walker);
    edits = 0;
  }
}

static uint64_t end_of_thread(const struct schedule *schedule, uint32_t thread) {
  uint64_t end = 0;
  for (size_t i = 0; i < schedule->turns.count; i++)
    if (schedule->turns.items[i].thread == thread) end = schedule->turns.items[i].until;
  return end;
}

/* Without the preemption that ends turn `dropped`, tries that of turn `moved` at other places, the
 * nearest first. */
static bool trade(struct shrinker *shrinker, size_t dropped, size_t moved, uint64_t trials) {
  struct candidate *best = &shrinker->best;
  const struct turn turn = best->schedule.turns.items[moved];
  /* A thread that gets further ahead may find more to do. */
  const uint64_t end = 2 * end_of_thread(&best->schedule, turn.thread);
  const uint64_t last = shrinker->trials + trials;
  for (uint64_t distance = 1; distance < end && shrinker->trials < last && !is_spent(shrinker);
       distance++) {
    const uint64_t places[] = {turn.until + distance, turn.until - distance};
    for (size_t i = 0; i < 2; i++) {
      if (places[i] >= end) continue; /* which is also so for one before the start */
      struct turn *turns = start_trial(shrinker, best);
      turns[dropped].until = FOR_EVER;
      turns[moved].until = places[i];
      if (try_trial(shrinker, best, false)) return true;
    }
  }
  return false;
}

/* One preemption at the right place may do the work of two. */
static bool trade_any(struct shrinker *shrinker) {
  const struct schedule *schedule = &shrinker->best.schedule;
  const uint64_t left = shrinker->best.run.result.preemptions;
  if (left < 2 || left > MOST_EFFORT) return false;
  for (size_t dropped = 0; dropped < schedule->turns.count; dropped++) {
    if (!(schedule->turns.items[dropped].flags & TURN_PREEMPTED)) continue;
    for (size_t moved = 0; moved < schedule->turns.count; moved++)
      if (moved != dropped && schedule->turns.items[moved].flags & TURN_PREEMPTED &&
          trade(shrinker, dropped, moved, TRADES / (left * (left - 1))))
        return true;
  }
  return false;
}

/* Returns whether that run failed alike. */
static bool try_fresh_run(struct shrinker *shrinker, struct candidate *other, uint32_t index,
                          bool calm) {
  const struct serial_plan drawn = sample_plan(shrinker->search, (UINT64_C(1) << 32) + index);
  struct serial_plan plan = shrinker->plan;
  plan.strategy = strategy_name(drawn.strategy) ? drawn.strategy : STRATEGY_PCT;
  plan.seed = drawn.seed;
  plan.never_preempts = calm;
  struct served run;
  if (!fails_under(shrinker, &plan, NULL, &run)) return false;
  adopt(shrinker, other, &run);
  descend(shrinker, other);
  if (is_simpler(&other->run, &shrinker->best.run)) copy_candidate(&shrinker->best, other);
  return true;
}

/* The same failure may be reached in quite another way. */
static void start_afresh(struct shrinker *shrinker, struct candidate *other) {
  for (uint32_t runs = 0, finds = 0;
       runs < FRESH_RUNS * effort(shrinker) && finds < FRESH_FINDS * effort(shrinker) &&
       !is_minimal(shrinker);
       runs++)
    finds += try_fresh_run(shrinker, other, runs, false);
  for (uint32_t runs = 0; runs < CALM_RUNS && !is_minimal(shrinker); runs++)
    if (try_fresh_run(shrinker, other, runs, true)) break;
}

/* The finding may come from another server, where addresses differ, so this one's is the measure.
 */
static bool repeat_original(struct shrinker *shrinker) {
  struct search *search = shrinker->search;
  struct served run;
  for (uint32_t tries = 0; tries < REPEATS && !is_spent(shrinker); tries++) {
    fails_under(shrinker, &shrinker->plan, &search->finding.schedule, &run);
    if (shrinker->failed || run.ending.kind == ENDING_CUT) return false;
    if (search_judge(search, &run) == search->finding.verdict) {
      shrinker->original = run;
      adopt(shrinker, &shrinker->best, &run);
      return true;
    }
    search->nondeterministic = true;
  }
  return false;
}

/* Trials of a run that does not end were cut early, and one of them might have ended after all. */
static bool still_does_not_end(struct shrinker *shrinker) {
  struct serial_plan plan = shrinker->plan;
  plan.step_limit = shrinker->search->finding.step_limit / 4;
  struct served run;
  return plan.step_limit <= shrinker->plan.step_limit ||
         fails_under(shrinker, &plan, &shrinker->best.schedule, &run);
}

bool shrink_finding(struct search *search, struct server *server, struct error *error) {
  struct finding *finding = &search->finding;
  struct shrinker shrinker = {.search = search,
                              .server = server,
                              .plan = finding_plan(finding),
                              .deadline = clock_now() + TIME_LIMIT,
                              .error = error};
  if (finding->step_limit) shrinker.plan.step_limit = finding->telling_steps;
  struct candidate other = {0};
  if (repeat_original(&shrinker)) {
    descend(&shrinker, &shrinker.best);
    if (clock_now() + POLISHING_TIME < shrinker.deadline)
      shrinker.deadline = clock_now() + POLISHING_TIME;
    start_afresh(&shrinker, &other);
    while (trade_any(&shrinker)) descend(&shrinker, &shrinker.best);
    wander(&shrinker, &other);
    if (still_does_not_end(&shrinker)) {
      finding->run = shrinker.best.run;
      schedule_copy(&finding->schedule, &shrinker.best.schedule);
    }
    finding->step_limit = shrinker.plan.step_limit;
  }
  free(other.schedule.turns.items);
  free(shrinker.best.schedule.turns.items);
  free(shrinker.trial.turns.items);
  return !shrinker.failed;
}
