/* Prints which waiter each signal woke, and how many waits ended for nothing or timed out. */
#include "sync.h"

enum { CONSUMERS = 4, ITEMS = 40 };
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t filled;
static int items, taken, in_vain, timeouts;
static char takers[ITEMS + 1];

static int await(long id) {
  const struct timespec soon = in_microseconds(id == 3 ? CLOCK_REALTIME : CLOCK_MONOTONIC, 100);
  if (id == 2) return pthread_cond_timedwait(&filled, &mutex, &soon);
  if (id == 3) return pthread_cond_clockwait(&filled, &mutex, CLOCK_REALTIME, &soon);
  return pthread_cond_wait(&filled, &mutex);
}

static void *work(void *argument) {
  const long id = (long)argument;
  for (int i = 0; id == CONSUMERS && i < ITEMS; i++, dawdle()) {
    pthread_mutex_lock(&mutex);
    items++;
    pthread_mutex_unlock(&mutex);
    pthread_cond_signal(&filled);
  }
  pthread_mutex_lock(&mutex);
  while (id < CONSUMERS && taken < ITEMS) {
    if (items) {
      items--;
      takers[taken++] = (char)('0' + id);
      if (taken == ITEMS) pthread_cond_broadcast(&filled);
    } else if (await(id) == ETIMEDOUT) {
      timeouts++;
    } else {
      in_vain += !items;
    }
  }
  pthread_mutex_unlock(&mutex);
  return NULL;
}

int main(void) {
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
  pthread_cond_init(&filled, &attributes);
  run_threads(CONSUMERS + 1, work);
  pthread_cond_destroy(&filled);
  printf("%s %d in vain, %d timeouts\n", takers, in_vain, timeouts);
}
