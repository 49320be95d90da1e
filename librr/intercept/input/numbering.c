#include "intercept/input/numbering.h"

#include <fcntl.h>

#include "intercept/output/gate.h"
#include "intercept/output/remark.h"
#include "runtime/turn.h"

enum { OUT_OF_THE_WAY = 256, TRIES = 1000 };
#define BETWEEN_TRIES (500 * MICROSECOND)

static bool is_a_race(void) {
  return local.thread && has_had_threads() && !(runtime.mode & MODE_SERIAL);
}

/* To the lowest free number from `least` on; if `exactly`, to that one or not at all. */
static int move(int descriptor, int least, bool exactly) {
  const bool closes_on_exec = SYSCALL(SYS_fcntl, descriptor, F_GETFD) & FD_CLOEXEC;
  const int copy =
      (int)SYSCALL(SYS_fcntl, descriptor, closes_on_exec ? F_DUPFD_CLOEXEC : F_DUPFD, least);
  if (copy < 0) return descriptor;
  const bool good = !exactly || copy == least;
  SYSCALL(SYS_close, good ? descriptor : copy);
  return good ? copy : descriptor;
}

/* The number may be held for a moment: by a thread that is about to close it, by one that has yet
 * to move its own descriptor, or by libc. */
static int move_when_free(int descriptor, int wanted) {
  static bool hopeless;
  for (int tries = 0; (descriptor = move(descriptor, wanted, true)) != wanted; tries++) {
    if (tries == TRIES) store_relaxed(&hopeless, true);
    if (load_relaxed(&hopeless)) return move(descriptor, 0, false);
    nap(BETWEEN_TRIES);
  }
  return descriptor;
}

int numbering_take(int descriptor) {
  if (!is_a_race()) return descriptor;
  struct object *const numbers = track_object(TRACK_NUMBERS);
  int64_t wanted = descriptor;
  const bool moves = remark_is_next(REMARK_NUMBER_TAKEN, &wanted) &&
                     (wanted != descriptor || !turn_has_come(numbers, &local.thread->feed.next));
  if (moves) descriptor = move(descriptor, (int)wanted + OUT_OF_THE_WAY, false);
  remark_make(REMARK_NUMBER_TAKEN, numbers, wanted);
  return moves && descriptor != wanted ? move_when_free(descriptor, (int)wanted) : descriptor;
}

int numbering_make_room(int descriptor) {
  int64_t first = 0;
  if (!is_a_race() || !remark_is_next(REMARK_NUMBER_TAKEN, &first)) return descriptor;
  return move(descriptor, (int)first + OUT_OF_THE_WAY, false);
}

void numbering_free(void) {
  if (is_a_race()) remark_make(REMARK_NUMBER_FREED, track_object(TRACK_NUMBERS), 0);
}
