/* Gets stuck, or only seems to, in the way that its argument names. */
#include <librr.h>
#include <semaphore.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "common.h"

static pthread_mutex_t forks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
static pthread_cond_t news = PTHREAD_COND_INITIALIZER;
static RR_SHARED(int) wants[2], ticks;
static sem_t rung;

static void raise_flag(long me) {
  RR_WRITE(wants[me], 1);
  RR_AWAIT(RR_READ(wants[1 - me]));
}

static void *dine(void *argument) {
  const long me = (long)argument;
  pthread_mutex_lock(&forks[me]);
  raise_flag(me);
  pthread_mutex_lock(&forks[1 - me]);
  return NULL;
}

static void *defer(void *argument) {
  raise_flag((long)argument);
  RR_AWAIT(!RR_READ(wants[1 - (long)argument]));
  return NULL;
}

static void *listen_in_vain(void *unused) {
  pthread_mutex_lock(&forks[0]);
  while (pthread_cond_wait(&news, &forks[0]) == 0) continue;
  return unused;
}

static void *tick(void *unused) {
  while (RR_FETCH_ADD(ticks, 1) >= 0) usleep(1000);
  return unused;
}

static void ring(int signal) {
  (void)signal;
  sem_post(&rung);
}

int main(int argc, char **argv) {
  const char *way = argc > 1 ? argv[1] : "cycle";
  pthread_t ticker;
  if (!strcmp(way, "partial")) pthread_create(&ticker, NULL, tick, NULL);
  if (!strcmp(way, "cycle") || !strcmp(way, "partial")) run_threads(2, dine);
  if (!strcmp(way, "livelock")) run_threads(2, defer);
  if (!strcmp(way, "condition")) run_threads(1, listen_in_vain);
  sem_init(&rung, 0, 0);
  signal(SIGALRM, ring);
  setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {.tv_usec = 300000}}, NULL);
  while (sem_wait(&rung) != 0) continue;
}
