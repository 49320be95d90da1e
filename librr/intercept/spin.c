/* A spin lock has only four bytes, so they hold the number of a mutex of ours that stands in for
 * it. Its waiters therefore sleep, which only makes them cheaper. */
#include <string.h>

#include "intercept/mutex.h"
#include "runtime/fault.h"
#include "runtime/lock.h"
#include "support/hash.h"

/* An address keeps its stand-in for good, so locks that are never destroyed leak nothing more. */
struct stand_in {
  _Alignas(CACHE_LINE) struct mutex mutex;
  const volatile void *lock;
  int next; /* in its bucket */
};

enum {
  FIRST_NUMBER = 2, /* glibc's own locks hold 1 or less */
  CHUNK_SIZE = 1 << 12,
  CHUNKS = 1 << 14,
  BUCKET_BITS = 16,
};

static struct stand_in *chunks[CHUNKS];
static int buckets[1 << BUCKET_BITS];
static int next_number = FIRST_NUMBER;
static struct lock table;

static struct stand_in *numbered(int number) {
  return &chunks[number / CHUNK_SIZE][number % CHUNK_SIZE];
}

static int add(const volatile void *lock, int *bucket) {
  const int number = next_number;
  if (number == CHUNKS * CHUNK_SIZE)
    fault_give_up("the program has spin locks at more than the limit of 67 million addresses");
  struct stand_in **chunk = &chunks[number / CHUNK_SIZE];
  if (!*chunk) *chunk = runtime_map(CHUNK_SIZE * sizeof **chunk);
  *numbered(number) = (struct stand_in){.lock = lock, .next = *bucket};
  store_release(&next_number, number + 1);
  return *bucket = number;
}

/* The caller holds the table. */
static void attach(pthread_spinlock_t *lock) {
  int *bucket = &buckets[hash_place((uintptr_t)lock, BUCKET_BITS)];
  int number = *bucket;
  while (number && numbered(number)->lock != lock) number = numbered(number)->next;
  if (!number) number = add(lock, bucket);
  memset(&numbered(number)->mutex, 0, sizeof(struct mutex));
  store_release(lock, number);
}

static bool is_attached(const pthread_spinlock_t *lock) {
  const int number = load_acquire(lock);
  return number < load_acquire(&next_number) && numbered(number)->lock == lock;
}

static bool is_ours(const pthread_spinlock_t *lock) {
  return load_relaxed(lock) >= FIRST_NUMBER;
}

static struct mutex *mutex_of(pthread_spinlock_t *lock) {
  if (unlikely(!is_attached(lock))) { /* it was copied, or moved by realloc */
    lock_acquire(&table);
    if (!is_attached(lock)) attach(lock);
    lock_release(&table);
  }
  return &numbered(load_relaxed(lock))->mutex;
}

EXPORT int pthread_spin_init(pthread_spinlock_t *lock, int sharing) {
  FORWARD_UNLESS(runtime.phase == PHASE_ATTACHED &&
                     (sharing == PTHREAD_PROCESS_PRIVATE || !is_in_shared_memory((void *)lock)),
                 pthread_spin_init, lock, sharing);
  lock_acquire(&table);
  attach(lock);
  lock_release(&table);
  return 0;
}

EXPORT int pthread_spin_lock(pthread_spinlock_t *lock) {
  FORWARD_UNLESS(is_ours(lock), pthread_spin_lock, lock);
  return mutex_lock(mutex_of(lock), (void *)lock, NULL);
}

EXPORT int pthread_spin_trylock(pthread_spinlock_t *lock) {
  FORWARD_UNLESS(is_ours(lock), pthread_spin_trylock, lock);
  return mutex_try_lock(mutex_of(lock), (void *)lock);
}

EXPORT int pthread_spin_unlock(pthread_spinlock_t *lock) {
  FORWARD_UNLESS(is_ours(lock), pthread_spin_unlock, lock);
  return mutex_unlock(mutex_of(lock), (void *)lock);
}
