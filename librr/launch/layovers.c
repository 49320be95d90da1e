#include "launch/layovers.h"

#include <string.h>

#include "launch/segment.h"

/* A stray may have passed for a thread that follows its trace, and a writer gone on, for this many
 * steps. The main thread is the likeliest writer, so the others' guesses come later. */
enum { MOST_BACK = 4, LATER_THAN_MAIN = 2 };

void layovers_note_place(struct standing *standing, const struct slot *slot) {
  standing->steps += channel_steps(slot);
  if (slot->thread >= FOLLOWED_THREADS) return;
  standing->threads[slot->thread] =
      (struct whereabouts){channel_steps(slot), slot->slept_at, true, load_relaxed(&slot->strayed)};
}

/* One that waits for its turn has got past the test at which another strayed. */
static uint64_t rank(const struct whereabouts *where) {
  return 2 * where->steps + (where->started && !where->strayed);
}

bool layovers_is_progress(const struct standing *standing, const struct standing *before,
                          struct standing *best) {
  bool further = standing->steps > before->steps;
  for (uint32_t thread = 0; thread < FOLLOWED_THREADS; thread++) {
    if (rank(&standing->threads[thread]) <= rank(&best->threads[thread])) continue;
    best->threads[thread] = standing->threads[thread];
    further = true;
  }
  return further;
}

bool layovers_release_one(struct channel *channel) {
  struct slot *first = NULL;
  FOR_EACH_LIVE_SLOT(slot, channel) {
    if (load_ordered(&slot->state) == STATE_LAYOVER && (!first || slot->layover < first->layover))
      first = slot;
  }
  if (!first) return false;
  store_ordered(&first->layover, 0);
  segment_poke(first);
  return true;
}

static void guess(struct layover_guesses *guesses, struct layover_guess item) {
  if (guesses->count < MOST_LAYOVER_GUESSES) guesses->items[guesses->count++] = item;
}

/* Those that loop may sleep too, but they make more steps. */
static void guess_sleeper(struct layover_guesses *guesses, const struct standing *standing) {
  const struct whereabouts *const all = standing->threads, *best = NULL;
  for (const struct whereabouts *where = all; where < all + FOLLOWED_THREADS; where++)
    if (where->slept_at && !where->strayed && (!best || where->steps < best->steps)) best = where;
  if (best)
    guess(guesses, (struct layover_guess){LAYOVER_SLEEPER, (uint32_t)(best - all), 0, true});
}

/* A writer may be a stray too, if it acts on what the others have done. A lone one is covered. */
static void guess_one(struct layover_guesses *guesses, const struct standing *standing,
                      uint32_t strays, struct layover_guess item) {
  const struct whereabouts *where = &standing->threads[item.thread];
  if (where->started && (!where->strayed || strays > 1) && item.back <= where->steps)
    guess(guesses, item);
}

struct layover_guesses layovers_guess(const struct standing *standing) {
  struct layover_guesses guesses = {0};
  uint32_t strays = 0;
  for (uint32_t thread = 0; thread < FOLLOWED_THREADS; thread++)
    strays += standing->threads[thread].strayed;
  if (!strays) return guesses;
  guess_sleeper(&guesses, standing);
  for (uint32_t back = 0; back <= MOST_BACK; back++) {
    guess(&guesses, (struct layover_guess){LAYOVER_STRAYS, 0, back, false});
    if (!back) guess(&guesses, (struct layover_guess){LAYOVER_STRAYS, 0, 0, true});
    guess_one(&guesses, standing, strays, (struct layover_guess){LAYOVER_ONE, 0, back, false});
    if (back <= 1)
      guess_one(&guesses, standing, strays, (struct layover_guess){LAYOVER_ONE, 0, back, true});
    for (uint32_t thread = 1; back >= LATER_THAN_MAIN && thread < FOLLOWED_THREADS; thread++)
      guess_one(&guesses, standing, strays,
                (struct layover_guess){LAYOVER_ONE, thread, back - LATER_THAN_MAIN, false});
  }
  return guesses;
}

static uint32_t find(const struct layovers *layovers, struct layover layover) {
  uint32_t at = 0;
  for (const struct layover *other = layovers->items; at < layovers->count; at++, other++)
    if (other->thread == layover.thread && other->after == layover.after &&
        other->kind == layover.kind)
      break;
  return at;
}

/* Returns whether that was a change. */
static bool put_last(struct layovers *layovers, struct layover layover) {
  const uint32_t at = find(layovers, layover);
  if (at == MOST_LAYOVERS || at + 1 == layovers->count) return false;
  layovers->count += at == layovers->count;
  memmove(&layovers->items[at], &layovers->items[at + 1],
          (layovers->count - 1 - at) * sizeof layover);
  layovers->items[layovers->count - 1] = layover;
  return true;
}

static bool add_if_new(struct layovers *layovers, struct layover layover) {
  return find(layovers, layover) == layovers->count && put_last(layovers, layover);
}

bool layovers_add(struct layovers *layovers, const struct standing *standing,
                  struct layover_guess guess) {
  if (guess.whom == LAYOVER_SLEEPER)
    return add_if_new(layovers, (struct layover){guess.thread, LAYOVER_LATE,
                                                 standing->threads[guess.thread].slept_at - 1, 0});
  bool changed = false;
  for (uint32_t thread = 0; thread < FOLLOWED_THREADS; thread++) {
    const struct whereabouts *where = &standing->threads[thread];
    const bool is_meant = guess.whom == LAYOVER_ONE ? thread == guess.thread : where->strayed;
    if (!is_meant || guess.back > where->steps) continue;
    struct layover layover = {thread, LAYOVER_AT_ONCE, where->steps - guess.back, 0};
    /* So that whoever it is to wake is waiting by then, and there is a futex call. */
    if (guess.late) {
      changed |= add_if_new(layovers, layover);
      layover.kind = LAYOVER_LATE;
    }
    changed |= put_last(layovers, layover);
  }
  return changed;
}

bool layovers_split(struct layovers *layovers, const struct pace_blame *stretch,
                    uint32_t instruction) {
  return add_if_new(layovers, (struct layover){stretch->thread, LAYOVER_IN_STRETCH,
                                               stretch->earlier, instruction});
}
