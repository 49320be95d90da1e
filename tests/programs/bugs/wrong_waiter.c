/* Two threads wait on one condition for different things. The signal is right only if it wakes the
 * one that has waited longest, which POSIX does not promise. */
#include "bug.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t called = PTHREAD_COND_INITIALIZER, arrived = PTHREAD_COND_INITIALIZER;
static long tickets, serving;

static void call_next(void) {
  serving++;
  (fixed ? pthread_cond_broadcast : pthread_cond_signal)(&called);
}

static void *queue_up(void *unused) {
  pthread_mutex_lock(&mutex);
  const long ticket = ++tickets;
  pthread_cond_signal(&arrived);
  while (serving != ticket) pthread_cond_wait(&called, &mutex);
  call_next();
  pthread_mutex_unlock(&mutex);
  return unused;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const pthread_t threads[] = {start(queue_up, 0), start(queue_up, 0)};
  pthread_mutex_lock(&mutex);
  while (tickets < 2) pthread_cond_wait(&arrived, &mutex);
  call_next();
  pthread_mutex_unlock(&mutex);
  JOIN_ALL(threads);
}
