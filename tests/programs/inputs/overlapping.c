/* One thread publishes under one lock, and the other looks under another. While the file "hold"
 * exists, the first to act is held up before its section ends, as if preempted there, so the
 * sections end in the opposite order to their accesses. */
#include <stdatomic.h>

#include "inputs/cases.h"

enum { ROUNDS = 3, WRITER = 0, READER = 1 };

static pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
static pthread_mutex_t queue = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t barrier;
static atomic_int published, acted, finished;
static long first;
static int tells_early, is_fickle;

static void hold_until(const atomic_int *flag, int round) {
  while (access_unseen("hold") == 0 && *flag != round) dawdle();
}

static void play(long thread, int round) {
  if (thread != first) hold_until(&acted, round);
  pthread_mutex_lock(&locks[thread]);
  if (thread == WRITER) published = round;
  const int seen = thread == READER && (is_fickle ? !access_unseen("hold") : published == round);
  if (thread == first) {
    acted = round;
    hold_until(&finished, round);
  }
  if (thread == READER && tells_early) dprintf(STDOUT_FILENO, "seen: %d\n", seen);
  if (seen) pthread_mutex_lock(&queue), pthread_mutex_unlock(&queue);
  pthread_mutex_unlock(&locks[thread]);
  if (thread != first) finished = round;
  if (thread == READER) dprintf(STDOUT_FILENO, "%d in round %d of %d\n", seen, round, getpid());
}

static void *play_rounds(void *thread) {
  for (int round = 1; round <= ROUNDS; round++) {
    pthread_barrier_wait(&barrier);
    play((long)thread, round);
  }
  return NULL;
}

static void late_writer(void) {
  dprintf(STDOUT_FILENO, "start\n");
  pthread_barrier_init(&barrier, NULL, 2);
  run_threads(2, play_rounds);
}

static void late_reader(void) {
  first = READER;
  late_writer();
}

/* The wrong order shows on stdout before it shows in the events. */
static void telling(void) {
  tells_early = 1;
  late_writer();
}

/* No order helps. */
static void fickle(void) {
  is_fickle = 1;
  late_writer();
}

MAIN(CASE(late_writer), CASE(late_reader), CASE(telling), CASE(fickle))
