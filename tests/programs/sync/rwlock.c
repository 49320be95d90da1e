/* Read-write locks of both kinds, taken in every way. */
#include "sync.h"

static pthread_rwlock_t locks[2] = {PTHREAD_RWLOCK_INITIALIZER,
                                    PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP};
static uint64_t values[2], seen[4];

static int take(pthread_rwlock_t *lock, int way) {
  const struct timespec real = in_microseconds(CLOCK_REALTIME, 50);
  const struct timespec steady = in_microseconds(CLOCK_MONOTONIC, 50);
  switch (way) {
    case 0: return pthread_rwlock_rdlock(lock);
    case 1: return pthread_rwlock_tryrdlock(lock);
    case 2: return pthread_rwlock_timedrdlock(lock, &real);
    case 3: return pthread_rwlock_clockrdlock(lock, CLOCK_MONOTONIC, &steady);
    case 4: return pthread_rwlock_wrlock(lock);
    case 5: return pthread_rwlock_trywrlock(lock);
    case 6: return pthread_rwlock_timedwrlock(lock, &real);
    default: return pthread_rwlock_clockwrlock(lock, CLOCK_MONOTONIC, &steady);
  }
}

static void *work(void *argument) {
  const long id = (long)argument;
  for (int i = 0; i < 64; i++) {
    const int which = i / 32, way = (i + (int)id * 3) % 8;
    const int error = take(&locks[which], way);
    expect(!error || error == (way % 4 == 1 ? EBUSY : ETIMEDOUT));
    seen[id] = mix(seen[id], error ? (uint64_t)error : values[which]);
    if (error) continue;
    const uint64_t before = values[which];
    dawdle();
    expect(values[which] == before);
    if (way >= 4) expect(pthread_rwlock_rdlock(&locks[which]) == EDEADLK);
    if (way >= 4) values[which] = mix(before, (uint64_t)id);
    pthread_rwlock_unlock(&locks[which]);
  }
  return NULL;
}

static void *write_once(void *which) {
  pthread_rwlock_wrlock(&locks[(long)which]);
  pthread_rwlock_unlock(&locks[(long)which]);
  return NULL;
}

/* Only the second kind comes to refuse a reader while a writer waits. */
static void check_preference(long which) {
  pthread_rwlock_t *lock = &locks[which];
  pthread_rwlock_rdlock(lock);
  const pthread_t writer = start(write_once, which);
  int tries = 0;
  for (; (which || tries < 20) && pthread_rwlock_tryrdlock(lock) == 0; tries++, dawdle())
    pthread_rwlock_unlock(lock);
  expect(which || tries == 20);
  pthread_rwlock_unlock(lock);
  finish(writer);
}

int main(void) {
  run_threads(4, work);
  for (int id = 0; id < 4; id++) printf("%016lx\n", seen[id]);
  check_preference(0);
  check_preference(1);
}
