/* plain CASE: small programs that know nothing of librr. */
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static sem_t posted;
static volatile int count, data, waiting, first_woken;

static void *add_and_print(void *unused) {
  for (int round = 0; round < 2; round++) {
    pthread_mutex_lock(&mutex);
    printf("%d\n", ++count);
    pthread_mutex_unlock(&mutex);
  }
  return unused;
}

static void *publish_early(void *unused) {
  sem_post(&posted);
  data = 1;
  return unused;
}

static void *consume(void *unused) {
  sem_wait(&posted);
  if (!data) abort();
  return unused;
}

static void *note_argument(void *index) {
  if (*(volatile int *)index != 0) abort();
  return NULL;
}

static void *wait_for_signal(void *unused) {
  pthread_mutex_lock(&mutex);
  const int place = ++waiting;
  while (!count) pthread_cond_wait(&changed, &mutex);
  if (!first_woken) first_woken = place;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);
  return unused;
}

/* Fails only if both wait, and the signal then picks the one that came second. */
static void *signal_once(void *unused) {
  pthread_mutex_lock(&mutex);
  data = waiting == 2;
  count = 1;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);
  return unused;
}

static void *poll_for_count(void *unused) {
  for (int seen = 0; !seen; usleep(1000)) {
    pthread_mutex_lock(&mutex);
    seen = count;
    pthread_mutex_unlock(&mutex);
  }
  return unused;
}

static void *idle(void *unused) {
  return unused;
}

typedef void *routine(void *);

static void run(routine *const *routines) {
  pthread_t threads[3];
  int started = 0;
  for (; routines[started]; started++)
    pthread_create(&threads[started], NULL, routines[started], NULL);
  while (started) pthread_join(threads[--started], NULL);
}
#define RUN(...) run((routine *const[]){__VA_ARGS__, NULL})

int main(int argc, char **argv) {
  const char *name = argc > 1 ? argv[1] : "";
  sem_init(&posted, 0, 0);
  if (strcmp(name, "counter") == 0) RUN(add_and_print, add_and_print);
  if (strcmp(name, "publish") == 0) RUN(publish_early, consume);
  if (strcmp(name, "waiter") == 0) RUN(wait_for_signal, wait_for_signal, signal_once);
  if (strcmp(name, "poll") == 0) RUN(poll_for_count, signal_once);
  if (strcmp(name, "poll-in-vain") == 0) RUN(poll_for_count, idle);
  if (strcmp(name, "argument") == 0) {
    pthread_t thread;
    int index = 0;
    pthread_create(&thread, NULL, note_argument, &index);
    *(volatile int *)&index = 1;
    pthread_join(thread, NULL);
  }
  return first_woken == 2 && data;
}
