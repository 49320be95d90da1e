/* locks NAME ROUNDS: mutual exclusion as a user would write it, with locals, loops and bare spins.
 * With 0 rounds it never ends. */
#include <librr.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static RR_SHARED(int) wants[2], turn, x, y;

static void dekker(int me) {
  const int other = 1 - me;
  RR_WRITE(wants[me], 1);
  while (RR_READ(wants[other])) {
    if (RR_READ(turn) == me) continue;
    RR_WRITE(wants[me], 0);
    while (RR_READ(turn) != me) continue;
    RR_WRITE(wants[me], 1);
  }
}

static void dekker_leave(int me) {
  RR_WRITE(turn, 1 - me);
  RR_WRITE(wants[me], 0);
}

static void lower_flag(int me) {
  RR_WRITE(wants[me], 0);
}

/* Hyman's, which lets both in. */
static void hyman(int me) {
  RR_WRITE(wants[me], 1);
  while (RR_READ(turn) != me) {
    while (RR_READ(wants[1 - me])) continue;
    RR_WRITE(turn, me);
  }
}

/* Lamport's fast lock, under which a thread can lose every time. */
static void fast(int me) {
  for (const int id = me + 1;; RR_WRITE(wants[me], 0)) {
    RR_AWAIT(RR_READ(y) == 0);
    RR_WRITE(wants[me], 1);
    RR_WRITE(x, id);
    if (RR_READ(y) != 0) continue;
    RR_WRITE(y, id);
    if (RR_READ(x) == id) return;
    RR_WRITE(wants[me], 0);
    for (int thread = 0; thread < 2; thread++) RR_AWAIT(!RR_READ(wants[thread]));
    if (RR_READ(y) == id) return;
  }
}

static void fast_leave(int me) {
  RR_WRITE(y, 0);
  RR_WRITE(wants[me], 0);
}

static void stubborn(int me) {
  RR_WRITE(wants[me], 1);
  while (RR_READ(wants[1 - me])) continue;
}

/* It barges in after a few tries, which only its local counter shows. */
static void impatient(int me) {
  for (int tries = 0; tries < 6 && RR_TEST_AND_SET(x); tries++) continue;
  (void)me;
}

static void impatient_leave(int me) {
  (void)me;
  RR_WRITE(x, 0);
}

static const struct lock {
  const char *name;
  void (*enter)(int me);
  void (*leave)(int me);
} locks[] = {{"dekker", dekker, dekker_leave},
             {"hyman", hyman, lower_flag},
             {"fast", fast, fast_leave},
             {"stubborn", stubborn, lower_flag},
             {"impatient", impatient, impatient_leave}};

struct job {
  const struct lock *lock;
  int me;
  long rounds;
};

static void *work(void *argument) {
  const struct job *job = argument;
  for (long left = job->rounds; left || !job->rounds; left -= left > 0) {
    job->lock->enter(job->me);
    rr_enter_critical("section", 1);
    rr_leave_critical("section");
    job->lock->leave(job->me);
  }
  return NULL;
}

int main(int argc, char **argv) {
  for (const struct lock *lock = locks; argc == 3 && lock < locks + sizeof locks / sizeof *locks;
       lock++) {
    if (strcmp(lock->name, argv[1]) != 0) continue;
    pthread_t threads[2];
    struct job jobs[2];
    for (int me = 0; me < 2; me++) {
      jobs[me] = (struct job){lock, me, strtol(argv[2], NULL, 10)};
      pthread_create(&threads[me], NULL, work, &jobs[me]);
    }
    for (int me = 0; me < 2; me++) pthread_join(threads[me], NULL);
    return 0;
  }
  return 2;
}
