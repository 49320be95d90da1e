/* A random program for each seed. Its threads use every kind of synchronisation and input, and what
 * each does next depends on what it saw, so any wrong order changes the output. It is free of data
 * races and of deadlocks unless `racy` is 1, which adds unguarded accesses.
 * usage: medley [threads] [seed] [racy] */
#include <librr.h>
#include <sched.h>
#include <semaphore.h>
#include <time.h>
#include <unistd.h>

#include "common.h"

enum { CELLS = 4, ALL_STEPS = 600, PHASES = 3 };

static struct cell {
  pthread_mutex_t mutex;
  pthread_cond_t changed;
  uint64_t under_mutex, *gift;
  pthread_rwlock_t rwlock;
  uint64_t under_rwlock;
  pthread_spinlock_t spin;
  uint64_t under_spin;
  sem_t tokens;
  pthread_once_t once;
  RR_SHARED(uint64_t) wrapped;
  volatile uint64_t unguarded;
} cells[CELLS];

static pthread_barrier_t barrier;
static uint64_t seed, menu, results[256];
static long threads, racy;
static _Thread_local uint64_t initialised_here;

static struct timespec soon(void) {
  struct timespec time;
  clock_gettime(CLOCK_REALTIME, &time);
  time.tv_nsec += time.tv_nsec < 999000000 ? 50000 : 0;
  return time;
}

static uint64_t stir_and_unlock(struct cell *cell, uint64_t seen) {
  seen = cell->under_mutex = mix(cell->under_mutex, seen);
  pthread_mutex_unlock(&cell->mutex);
  return seen;
}

static uint64_t lock(struct cell *cell, uint64_t seen) {
  pthread_mutex_lock(&cell->mutex);
  if (seen % 3 == 0) pthread_cond_signal(&cell->changed);
  if (seen % 7 == 0) pthread_cond_broadcast(&cell->changed);
  return stir_and_unlock(cell, seen);
}

static uint64_t try_lock(struct cell *cell, uint64_t seen) {
  const struct timespec deadline = soon();
  const int error = seen % 2 ? pthread_mutex_trylock(&cell->mutex)
                             : pthread_mutex_timedlock(&cell->mutex, &deadline);
  return error ? (uint64_t)error : stir_and_unlock(cell, seen);
}

static uint64_t wait_briefly(struct cell *cell, uint64_t seen) {
  const struct timespec deadline = soon();
  pthread_mutex_lock(&cell->mutex);
  const int error = pthread_cond_timedwait(&cell->changed, &cell->mutex, &deadline);
  return stir_and_unlock(cell, seen + (uint64_t)error);
}

static uint64_t read_or_write(struct cell *cell, uint64_t seen) {
  const bool writes = seen % 3 == 0;
  if (writes) pthread_rwlock_wrlock(&cell->rwlock);
  if (!writes && pthread_rwlock_tryrdlock(&cell->rwlock)) pthread_rwlock_rdlock(&cell->rwlock);
  seen = mix(cell->under_rwlock, seen);
  if (writes) cell->under_rwlock = seen;
  pthread_rwlock_unlock(&cell->rwlock);
  return seen;
}

static uint64_t spin(struct cell *cell, uint64_t seen) {
  pthread_spin_lock(&cell->spin);
  seen = cell->under_spin = mix(cell->under_spin, seen);
  pthread_spin_unlock(&cell->spin);
  return seen;
}

static uint64_t trade_tokens(struct cell *cell, uint64_t seen) {
  const struct timespec deadline = soon();
  if (seen % 2) return (uint64_t)sem_post(&cell->tokens);
  return (uint64_t)(seen % 4 ? sem_trywait(&cell->tokens)
                             : sem_timedwait(&cell->tokens, &deadline));
}

static void initialise(void) {
  initialised_here++;
}

static uint64_t once(struct cell *cell, uint64_t seen) {
  pthread_once(&cell->once, initialise);
  return seen + initialised_here;
}

static uint64_t wrapped(struct cell *cell, uint64_t seen) {
  uint64_t old = RR_READ(cell->wrapped);
  if (seen % 2) return RR_CAS(cell->wrapped, &old, seen) + old;
  RR_WRITE(cell->wrapped, mix(old, seen));
  return old;
}

static uint64_t swap_gifts(struct cell *cell, uint64_t seen) {
  uint64_t *mine = malloc(sizeof *mine << seen % 16);
  *mine = seen;
  pthread_mutex_lock(&cell->mutex);
  uint64_t *theirs = cell->gift;
  cell->gift = mine;
  pthread_mutex_unlock(&cell->mutex);
  seen = theirs ? mix(*theirs, (uintptr_t)theirs) : 0;
  free(theirs);
  return seen;
}

static uint64_t print(struct cell *cell, uint64_t seen) {
  if (seen % 4 == 0) printf("%td %lx\n", cell - cells, seen);
  if (seen % 32 == 0) fflush(stdout);
  return seen;
}

static uint64_t ask_outside(struct cell *cell, uint64_t seen) {
  (void)cell;
  if (seen % 8 == 0) usleep(20);
  if (seen % 8 == 1) sched_yield();
  return seen % 2 ? (uint64_t)rand() : (uint64_t)soon().tv_nsec + (uint64_t)getpid();
}

static void *errand(void *seen) {
  return (void *)lock(&cells[0], (uintptr_t)seen + pthread_self());
}

static uint64_t send_on_errand(struct cell *cell, uint64_t seen) {
  pthread_t child;
  void *result = NULL;
  if (seen % 8 || pthread_create(&child, NULL, errand, (void *)seen)) return lock(cell, seen);
  if (seen % 16) pthread_join(child, &result);
  if (seen % 16 == 0) pthread_detach(child);
  return (uintptr_t)result;
}

static uint64_t (*const steps[])(struct cell *, uint64_t) = {
    lock, try_lock, wait_briefly, read_or_write, spin,        trade_tokens,
    once, wrapped,  swap_gifts,   print,         ask_outside, send_on_errand};
enum { KINDS = sizeof steps / sizeof *steps };

static void *work(void *argument) {
  const long me = (long)argument;
  uint64_t seen = mix(seed, (uint64_t)me);
  for (int phase = 0; phase < PHASES; phase++) {
    seen += (uint64_t)pthread_barrier_wait(&barrier);
    for (long i = 0; i < ALL_STEPS / PHASES / threads + 2; i++) {
      struct cell *cell = &cells[(seen >> 20) % CELLS];
      const uint64_t kind = (seen >> 32) % KINDS;
      seen = mix(seen + 1, steps[menu >> kind & 1 ? kind : 0](cell, seen >> 4) >> 1);
      if (racy) seen = cell->unguarded = mix(cell->unguarded, seen);
    }
  }
  results[me] = seen;
  return NULL;
}

int main(int argc, char **argv) {
  threads = arg_or(argc, argv, 1, 3);
  seed = (uint64_t)arg_or(argc, argv, 2, 0);
  racy = arg_or(argc, argv, 3, 0);
  if (threads < 1 || threads > (long)(sizeof results / sizeof *results)) return 2;
  menu = seed % 4 ? mix(seed, 1) >> 8 : UINT64_MAX;
  for (struct cell *cell = cells; cell < cells + CELLS; cell++) {
    pthread_spin_init(&cell->spin, PTHREAD_PROCESS_PRIVATE);
    sem_init(&cell->tokens, 0, 1);
  }
  pthread_barrier_init(&barrier, NULL, (unsigned)threads);
  run_threads(threads, work);
  uint64_t hash = 0;
  for (long i = 0; i < threads; i++) hash = mix(hash, results[i]);
  printf("%016lx\n", hash);
  return (int)(hash % 3);
}
