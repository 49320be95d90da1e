/* Spin locks, one of which is initialised again in between. */
#include "sync.h"

static pthread_spinlock_t lock;
static uint64_t history;

static void *work(void *id) {
  uint64_t failures = 0;
  for (int i = 0; i < 40; i++) {
    dawdle();
    if (i % 2) pthread_spin_lock(&lock);
    while (i % 2 == 0 && pthread_spin_trylock(&lock) == EBUSY) failures++, dawdle();
    history = mix(history, (uint64_t)id + (failures << 8));
    pthread_spin_unlock(&lock);
  }
  return NULL;
}

int main(void) {
  for (int round = 0; round < 2; round++) {
    pthread_spin_init(&lock, round ? PTHREAD_PROCESS_SHARED : PTHREAD_PROCESS_PRIVATE);
    run_threads(3, work);
    pthread_spin_destroy(&lock);
  }
  printf("%016lx\n", history);
}
