/* A fast timer's handler interrupts the runtime everywhere, and posts the semaphore that it may
 * have interrupted. In the end a handler is all that can wake the program, and then one jumps out.
 */
#include <semaphore.h>
#include <setjmp.h>
#include <sys/time.h>

#include "sync.h"

static sem_t busy, ticks;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static uint64_t history;
static sigjmp_buf escape;

static void tick(int signal) {
  (void)signal;
  sem_post(&busy);
  sem_post(&ticks);
}

static void jump(int signal) {
  siglongjmp(escape, signal);
}

static void *work(void *id) {
  for (int i = 0; i < 5000; i++) {
    sem_post(&busy);
    expect(sem_wait(&busy) == 0);
    pthread_mutex_lock(&mutex);
    history = mix(history, (uint64_t)id);
    pthread_mutex_unlock(&mutex);
    if (i % 1000 == 0) dawdle();
  }
  return NULL;
}

static void set_timer(long first, long then) {
  setitimer(ITIMER_REAL, &(struct itimerval){{0, then}, {0, first}}, NULL);
}

int main(void) {
  sem_init(&busy, 0, 0);
  sem_init(&ticks, 0, 0);
  signal(SIGALRM, tick);
  set_timer(100, 100);
  run_threads(2, work);
  set_timer(0, 0);
  sem_init(&ticks, 0, 0);
  set_timer(30000, 0);
  expect(sem_wait(&ticks) == 0);

  signal(SIGALRM, jump);
  if (!sigsetjmp(escape, 1)) {
    set_timer(1000, 0);
    for (volatile int forever = 1; forever;) continue;
  }
  run_threads(2, work);
  printf("%016lx\n", history);
}
