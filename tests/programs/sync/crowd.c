/* usage: crowd [threads alive at once] [how many such crowds in turn] */
#include "sync.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t all_alive;
static uint64_t history;

static void *work(void *id) {
  const int serial = pthread_barrier_wait(&all_alive);
  pthread_mutex_lock(&mutex);
  history = mix(history, (uint64_t)id * 2 + (serial != 0));
  pthread_mutex_unlock(&mutex);
  return NULL;
}

int main(int argc, char **argv) {
  const long threads = arg_or(argc, argv, 1, 1000);
  pthread_barrier_init(&all_alive, NULL, (unsigned)threads);
  for (long crowds = arg_or(argc, argv, 2, 1); crowds > 0; crowds--) run_threads(threads, work);
  printf("%016lx\n", history);
}
