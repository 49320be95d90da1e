/* Waits for ever. usage: stuck rwlock|spin|barrier|semaphore|once|futex */
#include <linux/futex.h>
#include <semaphore.h>
#include <sys/syscall.h>

#include "sync.h"

static pthread_rwlock_t table = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spin;
static pthread_barrier_t meeting;
static sem_t units;
static pthread_once_t once;
static uint32_t word;
static const char *way;

static void recurse(void) {
  pthread_once(&once, recurse);
}

static void *work(void *unused) {
  if (!strcmp(way, "rwlock")) pthread_rwlock_wrlock(&table);
  if (!strcmp(way, "spin")) pthread_spin_lock(&spin);
  if (!strcmp(way, "barrier")) pthread_barrier_wait(&meeting);
  if (!strcmp(way, "semaphore")) sem_wait(&units);
  if (!strcmp(way, "once")) recurse();
  if (!strcmp(way, "futex")) syscall(SYS_futex, &word, FUTEX_WAIT, 0, NULL);
  return unused;
}

int main(int argc, char **argv) {
  expect(argc == 2);
  way = argv[1];
  pthread_rwlock_rdlock(&table);
  pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
  pthread_spin_lock(&spin);
  pthread_barrier_init(&meeting, NULL, 2);
  sem_init(&units, 0, 0);
  run_threads(1, work);
}
