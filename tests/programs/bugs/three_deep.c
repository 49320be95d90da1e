/* A reader sees two values of a counter that it can see only if the writer is preempted
 * twice and the reader once, each at one place, among much other work. */
#include "bug.h"

enum { CHORES = 5 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER, other = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t session = PTHREAD_MUTEX_INITIALIZER;
static int phase;

static void do_chores(void) {
  for (int i = 0; i < CHORES; i++) {
    pthread_mutex_lock(&other);
    pthread_mutex_unlock(&other);
  }
}

static int add_to_phase(int change) {
  pthread_mutex_lock(&mutex);
  const int now = phase += change;
  pthread_mutex_unlock(&mutex);
  return now;
}

static void *write_phases(void *unused) {
  do_chores();
  if (fixed) pthread_mutex_lock(&session);
  for (int i = 0; i < 4; i++) add_to_phase(1);
  if (fixed) pthread_mutex_unlock(&session);
  do_chores();
  return unused;
}

static void *read_phases(void *unused) {
  do_chores();
  if (fixed) pthread_mutex_lock(&session);
  const int first = add_to_phase(0);
  const int second = add_to_phase(0);
  if (fixed) pthread_mutex_unlock(&session);
  assert(!(first == 1 && second == 3));
  do_chores();
  return unused;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const pthread_t threads[] = {start(write_phases, 0), start(read_phases, 0)};
  JOIN_ALL(threads);
}
