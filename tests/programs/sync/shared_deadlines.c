/* Timed calls on locks in shared memory, which stay libc's. Each gets its lock long before the
 * deadline, which a replay must not take to have passed. */
#include <sys/mman.h>

#include "sync.h"

enum { PATIENCE = 2000000 }; /* microseconds */

static pthread_mutex_t *mutex;
static pthread_rwlock_t *rwlock;

static void *wait_for_both(void *unused) {
  struct timespec deadline = in_microseconds(CLOCK_REALTIME, PATIENCE);
  expect(pthread_mutex_timedlock(mutex, &deadline) == 0);
  deadline = in_microseconds(CLOCK_MONOTONIC, PATIENCE);
  expect(pthread_rwlock_clockrdlock(rwlock, CLOCK_MONOTONIC, &deadline) == 0);
  return unused;
}

static void *share(size_t size) {
  return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

int main(void) {
  pthread_mutexattr_t for_mutex;
  pthread_mutexattr_init(&for_mutex);
  pthread_mutexattr_setpshared(&for_mutex, PTHREAD_PROCESS_SHARED);
  pthread_mutex_init(mutex = share(sizeof(pthread_mutex_t)), &for_mutex);
  pthread_rwlockattr_t for_rwlock;
  pthread_rwlockattr_init(&for_rwlock);
  pthread_rwlockattr_setpshared(&for_rwlock, PTHREAD_PROCESS_SHARED);
  pthread_rwlock_init(rwlock = share(sizeof(pthread_rwlock_t)), &for_rwlock);

  pthread_mutex_lock(mutex);
  pthread_rwlock_wrlock(rwlock);
  const pthread_t waiter = start(wait_for_both, 0);
  usleep(10000);
  pthread_mutex_unlock(mutex);
  usleep(10000);
  pthread_rwlock_unlock(rwlock);
  finish(waiter);
}
