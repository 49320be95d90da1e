/* One thread publishes under one lock, and the other looks under another. While the file "hold"
 * exists, the first to act is held up before its section ends, as if preempted there, so the
 * sections end in the opposite order to their accesses. */
#include <signal.h>
#include <stdatomic.h>

#include "inputs/cases.h"

enum { ROUNDS = 3, WRITER = 0, READER = 1 };

static pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
static pthread_mutex_t queue = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t barrier, alone;
static atomic_int published, acted, finished;
static long first;
static int tells_early, is_fickle;
static void (*play)(long thread, int round);

static void hold_until(const atomic_int *flag, int round) {
  while (access_unseen("hold") == 0 && *flag != round) dawdle();
}

static void look_once(long thread, int round) {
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

static void work(void) {
  for (volatile int i = 0; i < 300; i++) continue;
}

/* The write falls between two looks in one section. `first` is the one whose section ends last. */
static void look_twice(long thread, int round) {
  if (thread == WRITER) {
    hold_until(&acted, round);
    pthread_mutex_lock(&locks[WRITER]);
    published = round;
  } else {
    pthread_mutex_lock(&locks[READER]);
    if (round == 3) dprintf(STDERR_FILENO, "looking\n"); /* the runtime mutes the thread for it */
    work();
    const int before = published == round;
    acted = round;
    hold_until(&published, round);
    const int after = published == round;
    if (round == 2) work();
    if (before) pthread_barrier_wait(&alone);
    if (!before && after) pthread_mutex_lock(&queue), pthread_mutex_unlock(&queue);
  }
  if (thread == first) hold_until(&finished, round);
  pthread_mutex_unlock(&locks[thread]);
  if (thread != first) finished = round;
  if (thread == READER) dprintf(STDOUT_FILENO, "round %d of %d\n", round, getpid());
}

static void *play_rounds(void *thread) {
  for (int round = 1; round <= ROUNDS; round++) {
    pthread_barrier_wait(&barrier);
    play((long)thread, round);
  }
  return NULL;
}

static void run(void (*game)(long thread, int round)) {
  play = game;
  dprintf(STDOUT_FILENO, "start\n");
  pthread_barrier_init(&barrier, NULL, 2);
  pthread_barrier_init(&alone, NULL, 1);
  run_threads(2, play_rounds);
}

static void late_writer(void) {
  run(look_once);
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

static void between_late_writer(void) {
  run(look_twice);
}

static void between_late_reader(void) {
  first = READER;
  run(look_twice);
}

static void on_trap(int signal) {
  _exit(signal);
}

static void between_with_own_traps(void) {
  signal(SIGTRAP, on_trap);
  between_late_reader();
}

MAIN(CASE(late_writer), CASE(late_reader), CASE(telling), CASE(fickle), CASE(between_late_writer),
     CASE(between_late_reader), CASE(between_with_own_traps))
