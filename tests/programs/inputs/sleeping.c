/* Sleeps, and programs that lean on them. */
#include <poll.h>
#include <stdatomic.h>
#include <time.h>

#include "inputs/cases.h"

static atomic_long last;

static void *wake_in_turn(void *thread) {
  usleep(150000 * (3 - (unsigned)(long)thread));
  printf("%ld after %ld\n", (long)thread, atomic_exchange(&last, (long)thread));
  return NULL;
}

/* Only the sleeps order the exchanges. */
static void staggered(void) {
  run_threads(2, wake_in_turn);
  printf("%d\n", getpid());
}

static void *wait_for_flag(void *thread) {
  struct timespec now;
  if (!thread) usleep(5000), atomic_store(&last, 1);
  while (!atomic_load(&last)) {
    clock_gettime(CLOCK_MONOTONIC, &now);
    poll(&(struct pollfd){.fd = -1}, 1, 1);
    dawdle();
  }
  return NULL;
}

/* How often the loop goes round is not recorded. */
static void polling(void) {
  run_threads(2, wait_for_flag);
  printf("%d\n", getpid());
}

/* An hour, if the file is there: so only in the replay. */
static void lengthy(void) {
  struct timespec until;
  const unsigned seconds = access_unseen("long") == 0 ? 3600 : 0;
  clock_gettime(CLOCK_MONOTONIC, &until);
  sleep(seconds);
  until.tv_sec += 2 * seconds;
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
  printf("%ld\n", until.tv_nsec);
}

MAIN(CASE(staggered), CASE(polling), CASE(lengthy))
