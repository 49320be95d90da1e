/* Ends in the way that its argument names, while other threads are still busy. */
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

#include "common.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static uint64_t hash, turns;
static int *volatile nowhere;
static const char *way;

static uint64_t take_turn(uintptr_t me, uint64_t *seen) {
  pthread_mutex_lock(&mutex);
  *seen = hash = mix(hash, me);
  const uint64_t turn = ++turns;
  pthread_mutex_unlock(&mutex);
  return turn;
}

static void *stay_busy(void *me) {
  for (uint64_t seen = 0; take_turn((uintptr_t)me, &seen);) continue;
  return NULL;
}

__attribute__((noinline)) static long overflow(long depth) {
  volatile char frame[512] = {1};
  return depth < 0 ? 0 : overflow(depth + 1) + frame[0];
}

static bool ends_by(const char *name) {
  return strcmp(way, name) == 0;
}

static void *end(void *unused) {
  uint64_t seen = 0;
  while (take_turn(0, &seen) < 20000) continue;
  printf("%016lx\n", seen);
  fflush(stdout);
  if (ends_by("exit")) exit(3);
  if (ends_by("_exit")) _exit(4);
  if (ends_by("quick_exit")) quick_exit(5);
  if (ends_by("abort")) abort();
  if (ends_by("segv")) *nowhere = 1;
  if (ends_by("overflow")) overflow(0);
  if (ends_by("exec")) execlp("echo", "echo", "a new image", NULL);
  return unused;
}

int main(int argc, char **argv) {
  way = argc > 1 ? argv[1] : "return";
  pthread_t thread;
  for (uintptr_t i = 1; i <= 2; i++) pthread_create(&thread, NULL, stay_busy, (void *)i);
  pthread_create(&thread, NULL, end, NULL);
  pthread_join(thread, NULL);
  if (ends_by("never")) stay_busy(NULL);
  return 2;
}
