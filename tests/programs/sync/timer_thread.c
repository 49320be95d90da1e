/* libc starts the timer's thread itself, and only that thread can wake the program. */
#include "sync.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t rang = PTHREAD_COND_INITIALIZER;
static int has_rung;

static void ring(union sigval unused) {
  (void)unused;
  pthread_mutex_lock(&mutex);
  has_rung = 1;
  pthread_cond_broadcast(&rang);
  pthread_mutex_unlock(&mutex);
}

static void *print_id(void *id) {
  dawdle();
  pthread_mutex_lock(&mutex);
  printf("%ld\n", (long)id);
  pthread_mutex_unlock(&mutex);
  return NULL;
}

int main(void) {
  timer_t timer;
  struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = ring};
  expect(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
  pthread_mutex_lock(&mutex);
  timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 50000000}, NULL);
  while (!has_rung) pthread_cond_wait(&rang, &mutex);
  pthread_mutex_unlock(&mutex);
  run_threads(6, print_id);
}
