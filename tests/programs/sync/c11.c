/* <threads.h>. */
#include <threads.h>

#include "sync.h"

static once_flag once = ONCE_FLAG_INIT;
static mtx_t mutex;
static cnd_t changed;
static tss_t key;
static uint64_t history;
static int ended;
static thread_local uint64_t id;

static void depart(void *value) {
  mtx_lock(&mutex);
  history = mix(history, (uint64_t)value);
  ended++;
  cnd_signal(&changed);
  mtx_unlock(&mutex);
}

static void initialise(void) {
  history = id;
  tss_create(&key, depart);
}

static int work(void *argument) {
  id = (uint64_t)argument;
  call_once(&once, initialise);
  tss_set(key, argument);
  for (int i = 0; i < 20; i++) {
    const struct timespec soon = in_microseconds(CLOCK_REALTIME, 50);
    const int status = i % 2 ? mtx_trylock(&mutex) : mtx_timedlock(&mutex, &soon);
    expect(status == thrd_success || status == (i % 2 ? thrd_busy : thrd_timedout));
    if (status != thrd_success) continue;
    history = mix(history, id);
    thrd_sleep(&(struct timespec){.tv_nsec = 20000}, NULL);
    mtx_unlock(&mutex);
    thrd_yield();
  }
  if (id == 1) thrd_exit(-1);
  return -(int)id;
}

int main(void) {
  mtx_init(&mutex, mtx_timed | mtx_recursive);
  cnd_init(&changed);
  thrd_t threads[3];
  for (long i = 0; i < 3; i++) expect(thrd_create(&threads[i], work, (void *)(i + 1)) == 0);
  thrd_detach(threads[2]);
  for (int i = 0, result = 0; i < 2; i++)
    expect(thrd_join(threads[i], &result) == thrd_success && result == -(i + 1));
  mtx_lock(&mutex);
  while (ended < 3) cnd_wait(&changed, &mutex);
  expect(cnd_timedwait(&changed, &mutex, &(struct timespec){0}) == thrd_timedout);
  printf("%016lx\n", history);
}
