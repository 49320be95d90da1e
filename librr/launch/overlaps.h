/* What a recording leaves open about the order of its stretches (runtime/pace.h), and so which
 * other orders a replay may try after it has diverged. */
#ifndef LIBRR_LAUNCH_OVERLAPS_H
#define LIBRR_LAUNCH_OVERLAPS_H

#include "channel/pace.h"
#include "trace/reader.h"

enum { MOST_GUESSES = 100 };

struct guesses {
  size_t count;
  struct pace_move items[MOST_GUESSES]; /* the likeliest first */
};

/* Changes to `moves`, each of which may get a replay past the blamed stretch, if there is one. */
struct guesses overlaps_guess(struct trace *trace, const struct pace_moves *moves,
                              const struct pace_blame *blamed);

/* Returns false if there is no room for it. */
bool overlaps_move(struct pace_moves *moves, struct pace_move move);

/* Has all that overlapped the stretch at `place` run after it, but before its thread's next one.
 * Returns false if none did, or there is no room for the moves. */
bool overlaps_gather(struct trace *trace, struct pace_moves *moves, uint64_t place);

#endif
