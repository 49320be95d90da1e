#include "launch/overlaps.h"

#include <stdlib.h>

#include "support/basics.h"
#include "trace/cursor.h"

/* How many places a wrong order may lie before the divergence that it causes. */
enum { REACH = 64 };

struct guess {
  struct pace_move move;
  uint64_t doubt;
};

struct guesser {
  const struct pace_moves *moves;
  uint64_t blamed;
  VECTOR(struct guess) guesses;
};

static void guess(struct guesser *guesser, struct pace_move move, uint64_t doubt) {
  if (move.position != pace_position(guesser->moves, move.place))
    *VECTOR_ADD(&guesser->guesses) = (struct guess){move, doubt};
}

/* The stretch may have made its access at any time since it began. The nearer to the blamed one
 * the likelier, but its very start is as good a guess as the nearest: a short one that was
 * preempted did all its work there. */
static void guess_positions(struct guesser *guesser, uint64_t place, uint64_t earliest) {
  const uint64_t blamed = guesser->blamed, nearest = smaller(place - 1, blamed);
  if (earliest > blamed || nearest + REACH < blamed) return;
  guess(guesser, (struct pace_move){place, earliest}, 2 * (blamed - nearest) + 1);
  for (uint64_t position = nearest; position > earliest && position + REACH >= blamed; position--)
    guess(guesser, (struct pace_move){place, position}, 2 * (blamed - position));
}

static int by_doubt(const void *left, const void *right) {
  const struct guess *a = left, *b = right;
  if (a->doubt != b->doubt) return a->doubt < b->doubt ? -1 : 1;
  return (a->move.place > b->move.place) - (a->move.place < b->move.place);
}

struct guesses overlaps_guess(struct trace *trace, const struct pace_moves *moves,
                              uint64_t blamed) {
  struct guesser guesser = {.moves = moves, .blamed = blamed};
  for (uint32_t thread = 0; thread < trace->threads; thread++) {
    struct cursor *cursor = cursor_open(trace, thread);
    const struct event *event = &cursor->event;
    struct error error;
    while (cursor_next(cursor, &error) == NEXT_FOUND) {
      if (event->kind != EVENT_STRETCH) continue;
      if (event->value && event->value <= event->version)
        guess_positions(&guesser, event->version, event->version - event->value);
      if (event->version >= blamed) break; /* its next one began later than that */
    }
    cursor_close(cursor);
  }
  struct guesses best = {.count = smaller(guesser.guesses.count, MOST_GUESSES)};
  if (best.count)
    qsort(guesser.guesses.items, guesser.guesses.count, sizeof(struct guess), by_doubt);
  for (size_t i = 0; i < best.count; i++) best.items[i] = guesser.guesses.items[i].move;
  free(guesser.guesses.items);
  return best;
}
