/* Allocations that no replay can repeat: libc's lazy ones, in whichever thread is first, and those
 * of a thread that libc starts. It prints a hash of the addresses of the others. */
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

#include "common.h"

enum { THREADS = 3, ROUNDS = 100 };
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static uint64_t hash;
static _Atomic(void *) gift;
static atomic_int done;

static void intrude(union sigval unused) {
  (void)unused;
  for (size_t i = 0; !done; i++) {
    void *volatile own = malloc(i % 200);
    free(own);
    free(atomic_exchange(&gift, NULL));
    sched_yield();
  }
}

static void *work(void *unused) {
  for (size_t i = 0; i < ROUNDS; i++) {
    struct tm calendar;
    localtime_r(&(time_t){0}, &calendar);
    tzset();
    void *block = malloc(i), *other = malloc(i);
    pthread_mutex_lock(&lock);
    hash = mix(mix(hash, (uintptr_t)block), (uintptr_t)other);
    pthread_mutex_unlock(&lock);
    if (i % 16 == 0) sched_yield();
    free(other);
    free(block);
  }
  pthread_exit(unused); /* the first to do so loads libgcc_s */
}

int main(void) {
  timer_t timer = NULL;
  struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = intrude};
  gift = malloc(24);
  if (timer_create(CLOCK_MONOTONIC, &event, &timer) ||
      timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 1}, NULL))
    abort();
  while (gift) sched_yield();
  run_threads(THREADS, work);
  done = 1;
  printf("%016lx\n", hash);
}
