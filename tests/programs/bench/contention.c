/* Threads that do little but meet at one object.
 * usage: contention mutex|rwlock|queue|barrier [threads] [steps] */
#include <string.h>

#include "common.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_cond_t not_empty = PTHREAD_COND_INITIALIZER, not_full = PTHREAD_COND_INITIALIZER;
static pthread_barrier_t barrier;
static long steps, queued;
static uint64_t history;

static void *take_mutex(void *id) {
  for (long i = 0; i < steps; i++) {
    pthread_mutex_lock(&mutex);
    history = mix(history, (uint64_t)id);
    pthread_mutex_unlock(&mutex);
  }
  return NULL;
}

static void *mostly_read(void *id) {
  uint64_t seen = (uint64_t)id;
  for (long i = 0; i < steps; i++) {
    const int writes = i % 16 == 0;
    (writes ? pthread_rwlock_wrlock : pthread_rwlock_rdlock)(&rwlock);
    seen = mix(seen, history);
    if (writes) history = seen;
    pthread_rwlock_unlock(&rwlock);
  }
  return NULL;
}

/* Odd threads produce and even ones consume. */
static void *use_queue(void *id) {
  const long produces = (long)id % 2;
  for (long i = 0; i < steps; i++) {
    pthread_mutex_lock(&mutex);
    while (queued == (produces ? 64 : 0))
      pthread_cond_wait(produces ? &not_full : &not_empty, &mutex);
    queued += produces ? 1 : -1;
    history = mix(history, (uint64_t)id);
    pthread_cond_signal(produces ? &not_empty : &not_full);
    pthread_mutex_unlock(&mutex);
  }
  return NULL;
}

static void *pass_barrier(void *unused) {
  for (long i = 0; i < steps; i++) pthread_barrier_wait(&barrier);
  return unused;
}

int main(int argc, char **argv) {
  const char *what = argc > 1 ? argv[1] : "mutex";
  const long threads = arg_or(argc, argv, 2, 2);
  steps = arg_or(argc, argv, 3, 1000000);
  pthread_barrier_init(&barrier, NULL, (unsigned)threads);
  if (!strcmp(what, "mutex")) run_threads(threads, take_mutex);
  if (!strcmp(what, "rwlock")) run_threads(threads, mostly_read);
  if (!strcmp(what, "queue")) run_threads(threads, use_queue);
  if (!strcmp(what, "barrier")) run_threads(threads, pass_barrier);
  printf("%016lx\n", history);
}
