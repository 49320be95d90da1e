/* Asynchronous cancellation of a thread that computes, and of one that waits for a mutex. */
#include "sync.h"

static pthread_mutex_t held = PTHREAD_MUTEX_INITIALIZER, counting = PTHREAD_MUTEX_INITIALIZER;
static long rounds;

static void clean_up(void *id) {
  pthread_mutex_lock(&counting);
  printf("%ld is cancelled after %ld rounds\n", (long)id, rounds);
  pthread_mutex_unlock(&counting);
}

static void *work(void *id) {
  pthread_cleanup_push(clean_up, id);
  pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL); /* NOLINT(cert-pos47-c) */
  if ((long)id == 0) pthread_mutex_lock(&held);
  for (;;) {
    for (volatile int i = 0; i < 10000; i++) continue;
    if ((long)id == 1) continue;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    pthread_mutex_lock(&counting);
    rounds++;
    pthread_mutex_unlock(&counting);
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
  }
  pthread_cleanup_pop(0);
}

int main(void) {
  pthread_mutex_lock(&held);
  const pthread_t threads[] = {start(work, 0), start(work, 1), start(work, 2)};
  usleep(1000);
  for (int i = 0; i < 3; i++) pthread_cancel(threads[i]);
  for (int i = 0; i < 3; i++) expect(finish(threads[i]) == PTHREAD_CANCELED);
}
