/* Every type of mutex, and every way to take one. */
#include "sync.h"

enum { KINDS = 5 };
static pthread_mutex_t mutexes[KINDS] = {
    PTHREAD_MUTEX_INITIALIZER, PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP,
    PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP, PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP};
enum { RECURSIVE = 1, CHECKING = 2, INHERITING = 4 };
static uint64_t histories[KINDS];

static int take(pthread_mutex_t *mutex, int way) {
  const struct timespec soon = in_microseconds(way == 2 ? CLOCK_REALTIME : CLOCK_MONOTONIC, 50);
  if (way == 0) return pthread_mutex_lock(mutex);
  if (way == 1) return pthread_mutex_trylock(mutex);
  if (way == 2 || mutex == &mutexes[INHERITING]) return pthread_mutex_timedlock(mutex, &soon);
  return pthread_mutex_clocklock(mutex, CLOCK_MONOTONIC, &soon);
}

static void *work(void *id) {
  uint64_t results = (uint64_t)id;
  for (int i = 0; i < 60; i++) {
    const int kind = i / 12;
    pthread_mutex_t *mutex = &mutexes[kind];
    const int error = take(mutex, i % 4);
    expect(!error || error == (i % 4 == 1 ? EBUSY : ETIMEDOUT));
    results = mix(results, (uint64_t)error);
    if (error && kind != 0 && kind != 3) expect(pthread_mutex_unlock(mutex) == EPERM);
    if (error) continue;
    if (kind == CHECKING) expect(pthread_mutex_lock(mutex) == EDEADLK);
    if (kind == RECURSIVE) expect(!pthread_mutex_trylock(mutex) && !pthread_mutex_unlock(mutex));
    if (kind != RECURSIVE) expect(pthread_mutex_trylock(mutex) == EBUSY);
    const uint64_t before = histories[kind];
    dawdle();
    expect(histories[kind] == before);
    histories[kind] = mix(before, results);
    expect(pthread_mutex_unlock(mutex) == 0);
  }
  return NULL;
}

static void check_ceiling(pthread_mutexattr_t *attributes) {
  pthread_mutex_t mutex;
  int ceiling = 0;
  pthread_mutexattr_setprotocol(attributes, PTHREAD_PRIO_PROTECT);
  pthread_mutexattr_setprioceiling(attributes, 7);
  expect(pthread_mutex_init(&mutex, attributes) == 0);
  expect(pthread_mutex_setprioceiling(&mutex, 9, &ceiling) == 0 && ceiling == 7);
  expect(pthread_mutex_getprioceiling(&mutex, &ceiling) == 0 && ceiling == 9);
  expect(pthread_mutex_getprioceiling(&mutexes[0], &ceiling) == EINVAL);
}

int main(void) {
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
  pthread_mutex_init(&mutexes[INHERITING], &attributes);
  check_ceiling(&attributes);
  run_threads(3, work);
  for (int kind = 0; kind < KINDS; kind++) printf("%016lx\n", histories[kind]);

  pthread_mutex_lock(mutexes);
  expect(pthread_mutex_destroy(mutexes) == EBUSY);
  expect(pthread_mutex_timedlock(mutexes, &(struct timespec){0, -1}) == EINVAL);
  expect(pthread_mutex_timedlock(mutexes, &(struct timespec){-1, 0}) == ETIMEDOUT);
}
