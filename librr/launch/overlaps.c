#include "launch/overlaps.h"

#include <stdlib.h>

#include "support/basics.h"
#include "trace/cursor.h"

/* How many places a wrong order may lie before the divergence that it causes. Each call that prints
 * under a lock takes a place, and sort makes hundreds before it acts on what it saw. */
enum { REACH = 1024 };

struct stretch {
  uint64_t place, earliest; /* the places that were next when it ended, and when it began */
};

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
static void guess_positions(void *context, struct stretch stretch) {
  struct guesser *guesser = context;
  const uint64_t place = stretch.place, earliest = stretch.earliest;
  const uint64_t blamed = guesser->blamed, nearest = smaller(place - 1, blamed);
  if (earliest == place || earliest > blamed || nearest + REACH < blamed) return;
  guess(guesser, (struct pace_move){place, earliest}, 2 * (blamed - nearest) + 1);
  for (uint64_t position = nearest; position > earliest && position + REACH >= blamed; position--)
    guess(guesser, (struct pace_move){place, position}, 2 * (blamed - position));
}

static int by_doubt(const void *left, const void *right) {
  const struct guess *a = left, *b = right;
  if (a->doubt != b->doubt) return a->doubt < b->doubt ? -1 : 1;
  return (a->move.place > b->move.place) - (a->move.place < b->move.place);
}

/* Visits every stretch that began by `last`, and a few more. */
static void each_stretch(struct trace *trace, uint64_t last,
                         void (*visit)(void *context, struct stretch stretch), void *context) {
  for (uint32_t thread = 0; thread < trace->threads; thread++) {
    struct cursor *cursor = cursor_open(trace, thread);
    const struct event *event = &cursor->event;
    struct error error;
    while (cursor_next(cursor, &error) == NEXT_FOUND) {
      if (event->kind != EVENT_STRETCH) continue;
      if (event->value <= event->version)
        visit(context, (struct stretch){event->version, event->version - event->value});
      if (event->version >= last) break; /* its next one began later than that */
    }
    cursor_close(cursor);
  }
}

struct guesses overlaps_guess(struct trace *trace, const struct pace_moves *moves,
                              const struct pace_blame *blamed) {
  if (!blamed->reached) return (struct guesses){0};
  struct guesser guesser = {.moves = moves, .blamed = blamed->reached - 1};
  each_stretch(trace, guesser.blamed, guess_positions, &guesser);
  struct guesses best = {.count = smaller(guesser.guesses.count, MOST_GUESSES)};
  if (best.count)
    qsort(guesser.guesses.items, guesser.guesses.count, sizeof(struct guess), by_doubt);
  for (size_t i = 0; i < best.count; i++) best.items[i] = guesser.guesses.items[i].move;
  free(guesser.guesses.items);
  return best;
}

bool overlaps_move(struct pace_moves *moves, struct pace_move move) {
  if (pace_position(moves, move.place) == move.position) return true;
  uint32_t at = 0;
  while (at < moves->count && moves->items[at].place != move.place) at++;
  if (at == PACE_MOVES) return false;
  moves->items[at] = move;
  moves->count += at == moves->count;
  return true;
}

struct gathering {
  struct pace_moves *moves;
  struct stretch host;
  bool overlaps, fits;
};

static void find_host(void *context, struct stretch stretch) {
  struct gathering *gathering = context;
  if (stretch.place == gathering->host.place) gathering->host = stretch;
}

static void gather(void *context, struct stretch stretch) {
  struct gathering *gathering = context;
  const struct stretch host = gathering->host;
  if (stretch.place < host.earliest || stretch.earliest > host.place) return;
  const bool is_host = stretch.place == host.place;
  const uint64_t position = is_host ? host.earliest : smaller(stretch.place, host.place + 1);
  gathering->overlaps |= !is_host;
  gathering->fits &= overlaps_move(gathering->moves, (struct pace_move){stretch.place, position});
}

bool overlaps_gather(struct trace *trace, struct pace_moves *moves, uint64_t place) {
  struct gathering gathering = {.moves = moves, .host = {place, place}, .fits = true};
  each_stretch(trace, place, find_host, &gathering);
  each_stretch(trace, place, gather, &gathering);
  return gathering.overlaps && gathering.fits;
}
