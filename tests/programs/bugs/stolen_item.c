/* A consumer waits with `if`, and another takes the item that it was woken for. */
#include "bug.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t filled = PTHREAD_COND_INITIALIZER;
static int items;

static void *consume(void *unused) {
  pthread_mutex_lock(&mutex);
  if (!items) pthread_cond_wait(&filled, &mutex);
  while (fixed && !items) pthread_cond_wait(&filled, &mutex);
  assert(items > 0);
  items--;
  pthread_mutex_unlock(&mutex);
  return unused;
}

static void *produce(void *unused) {
  for (int i = 0; i < 2; i++) {
    pthread_mutex_lock(&mutex);
    items++;
    pthread_cond_signal(&filled);
    pthread_mutex_unlock(&mutex);
  }
  return unused;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const pthread_t threads[] = {start(consume, 0), start(consume, 0), start(produce, 0)};
  JOIN_ALL(threads);
}
