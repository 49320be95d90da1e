/* Tried and timed joins, detached threads, key destructors, and a main thread that leaves first. */
#include "sync.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_key_t key;
static uint64_t history;
static int destructions;

static void note(uint64_t what) {
  dawdle();
  pthread_mutex_lock(&mutex);
  history = mix(history, what);
  destructions += what >= 1000;
  pthread_mutex_unlock(&mutex);
}

/* It sets the key again, so it runs in every round. */
static void destroy(void *value) {
  note(1000 + (uint64_t)value);
  pthread_setspecific(key, value);
}

static void *work(void *id) {
  pthread_setspecific(key, id);
  note((uint64_t)id);
  if ((long)id == 4) pthread_detach(pthread_self());
  if ((long)id % 2) pthread_exit(id);
  return id;
}

static void report(void) {
  expect(destructions == 6 * 4);
  printf("%016lx at %ld\n", history, in_microseconds(CLOCK_REALTIME, 0).tv_nsec);
}

int main(void) {
  atexit(report);
  pthread_key_create(&key, destroy);
  const pthread_t tried = start(work, 1), timed = start(work, 2);
  pthread_detach(start(work, 3));
  start(work, 4);
  expect(pthread_join(pthread_self(), NULL) == EDEADLK);
  void *result = NULL;
  while (pthread_tryjoin_np(tried, &result) == EBUSY) note(7);
  expect(result == (void *)1);
  for (struct timespec soon = {0}; pthread_timedjoin_np(timed, &result, &soon) == ETIMEDOUT;
       note(8))
    soon = in_microseconds(CLOCK_REALTIME, 50);
  expect(result == (void *)2);
  start(work, 5);
  start(work, 6);
  pthread_exit(NULL);
}
