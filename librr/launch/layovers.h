/* The launcher's part in layovers (trace/layovers.h): letting threads go on, and guessing which
 * layovers a replay that diverged was lacking.
 *
 * A thread that tests an atomic flag strays from its trace in one of two ways. It may find the flag
 * not set yet: then it needs a layover before that test. Or it finds the flag set already: then the
 * writer needs one before its write, which is often at the end of a sleep. */
#ifndef LIBRR_LAUNCH_LAYOVERS_H
#define LIBRR_LAUNCH_LAYOVERS_H

#include "channel/channel.h"

enum { FOLLOWED_THREADS = 64, MOST_LAYOVER_GUESSES = 32 };

/* How far a thread got. */
struct whereabouts {
  uint64_t steps, slept_at; /* as in its slot */
  bool started, strayed;
};

/* How far a replay got. */
struct standing {
  uint64_t steps;
  struct whereabouts threads[FOLLOWED_THREADS];
};

/* Whether it got further in all than `before`, or with any thread than `best`, which it then
 * raises. */
bool layovers_is_progress(const struct standing *standing, const struct standing *before,
                          struct standing *best);

void layovers_note_place(struct standing *standing, const struct slot *slot);

/* Returns false if no thread is at a layover. */
bool layovers_release_one(struct channel *channel);

struct layover_guess {
  enum { LAYOVER_SLEEPER, LAYOVER_STRAYS, LAYOVER_ONE } whom;
  uint32_t thread; /* unless it is the strays */
  uint32_t back;   /* how many steps before the place that it got to */
  bool late;       /* a late one as well */
};

struct layover_guesses {
  size_t count;
  struct layover_guess items[MOST_LAYOVER_GUESSES]; /* the likeliest first */
};

struct layover_guesses layovers_guess(const struct standing *standing);

/* Puts the guess's layovers last. Returns false if that changes nothing, or they do not fit. */
bool layovers_add(struct layovers *layovers, const struct standing *standing,
                  struct layover_guess guess);

/* Adds one inside the stretch. Returns false if it has one already, or that does not fit. */
bool layovers_split(struct layovers *layovers, const struct pace_blame *stretch,
                    uint32_t instruction);

#endif
