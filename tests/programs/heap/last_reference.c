/* Two threads drop their references to a block at the same moment, so an atomic that no trace sees
 * decides which of them frees it. An argument of 0 or 1 makes it always that thread.
 * It prints a hash of all addresses. */
#include <sched.h>
#include <stdatomic.h>

#include "common.h"

enum { ROUNDS = 300, PARTS = 3 };
struct shared {
  atomic_int references, arrivals;
  void *parts[PARTS];
};
static struct shared *mailbox;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static uint64_t hash;
static const char *last;

static struct shared *make(long round) {
  struct shared *shared = malloc(sizeof *shared);
  shared->references = 2;
  shared->arrivals = 0;
  for (int i = 0; i < PARTS; i++) shared->parts[i] = malloc((size_t)(24 + round % 5) << 6 * i);
  return shared;
}

static void drop(struct shared *shared, long thread) {
  for (shared->arrivals++; shared->arrivals < 2;) sched_yield();
  while (last && *last - '0' == thread && shared->references > 1) sched_yield();
  if (--shared->references) return;
  for (int i = 0; i < PARTS; i++) free(shared->parts[i]);
  free(shared);
}

static void *work(void *argument) {
  const long thread = (long)argument;
  for (long round = 0; round < ROUNDS; round++) {
    struct shared *shared = thread == 0 ? make(round) : NULL;
    void *own = malloc(24);
    pthread_mutex_lock(&lock);
    while ((mailbox == NULL) == thread) pthread_cond_wait(&changed, &lock);
    if (thread) shared = mailbox;
    mailbox = thread ? NULL : shared;
    hash = mix(mix(hash, (uintptr_t)own), (uintptr_t)shared);
    for (int i = 0; i < PARTS; i++) hash = mix(hash, (uintptr_t)shared->parts[i]);
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
    drop(shared, thread);
    free(own);
  }
  return NULL;
}

int main(int argc, char **argv) {
  last = argc > 1 ? argv[1] : NULL;
  run_threads(2, work);
  printf("%016lx\n", hash);
}
