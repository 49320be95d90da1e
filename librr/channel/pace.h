/* The part of the channel that is about the order of stretches: see runtime/pace.h. */
#ifndef LIBRR_CHANNEL_PACE_H
#define LIBRR_CHANNEL_PACE_H

#include <stdint.h>

enum { PACE_MOVES = 64 };

/* The stretch that was recorded at `place` runs just before where `position` was recorded. */
struct pace_move {
  uint64_t place, position;
};

/* How a replay departs from the recorded order. No place is moved twice. */
struct pace_moves {
  uint32_t count;
  struct pace_move items[PACE_MOVES];
};

/* A stretch just before the divergence. */
struct pace_blame {
  uint64_t reached; /* its position plus one; or 0 if there is none */
  uint64_t place;
  uint32_t thread;
  uint64_t earlier; /* how many its thread ran before it */
};

struct pace_channel {
  struct pace_moves moves; /* set by the launcher before the program starts */
  struct pace_blame blamed;
  uint64_t traps;        /* in all: see runtime/stepping.h */
  uint32_t instructions; /* in the last stretch that had them counted */
};

static inline uint64_t pace_position(const struct pace_moves *moves, uint64_t place) {
  for (uint32_t i = 0; i < moves->count; i++)
    if (moves->items[i].place == place) return moves->items[i].position;
  return place;
}

/* How many stretches run before this one. Those of one position go in their recorded order, except
 * that the one which was recorded there comes last. */
static inline uint64_t pace_turn(const struct pace_moves *moves, uint64_t place) {
  const uint64_t position = pace_position(moves, place);
  uint64_t turn = position;
  for (uint32_t i = 0; i < moves->count; i++) {
    const struct pace_move *other = &moves->items[i];
    turn += other->position < position ||
            (other->position == position && (position == place || other->place < place));
    turn -= other->place < position;
  }
  return turn;
}

#endif
