/* A semaphore as a lock, taken in every way. usage: semaphore [named] */
#include <fcntl.h>
#include <semaphore.h>

#include "sync.h"

static sem_t unnamed, *gate = &unnamed;
static uint64_t history;

static int take(int way) {
  const struct timespec soon = in_microseconds(way == 2 ? CLOCK_REALTIME : CLOCK_MONOTONIC, 50);
  if (way == 0) return sem_wait(gate);
  if (way == 1) return sem_trywait(gate);
  return way == 2 ? sem_timedwait(gate, &soon) : sem_clockwait(gate, CLOCK_MONOTONIC, &soon);
}

static void *work(void *id) {
  uint64_t results = (uint64_t)id;
  for (int i = 0; i < 40; i++) {
    int value = -1;
    expect(sem_getvalue(gate, &value) == 0 && (value == 0 || value == 1));
    const int error = take(i % 4) ? errno : 0;
    expect(!error || error == (i % 4 == 1 ? EAGAIN : ETIMEDOUT));
    results = mix(results, (uint64_t)error + (uint64_t)value);
    if (error) continue;
    history = mix(history, results);
    dawdle();
    sem_post(gate);
  }
  return NULL;
}

int main(int argc, char **argv) {
  (void)argv;
  sem_init(&unnamed, 0, 1);
  if (argc > 1) {
    char name[64];
    snprintf(name, sizeof name, "/librr-test-%d", getpid());
    gate = sem_open(name, O_CREAT, 0600, 1);
    expect(gate != SEM_FAILED);
    sem_unlink(name);
  }
  run_threads(3, work);
  printf("%016lx\n", history);
}
