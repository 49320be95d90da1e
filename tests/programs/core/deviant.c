/* Strays from its usual run in the way that its argument names. With -DCHATTY it is the same
 * program with more logging, and with -DSTRAY=... one that was changed. */
#include <librr.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "common.h"

#ifndef STRAY
#define STRAY ""
#endif

static RR_SHARED(long) left, right;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static atomic_bool never;
static const char *way = STRAY;

static bool strays(const char *name) {
  return strcmp(way, name) == 0;
}

static void *work(void *me) {
  for (int i = 0; i < 3000; i++) RR_WRITE(left, (long)mix((uint64_t)RR_READ(left), (uintptr_t)me));
#ifdef CHATTY
  char *line = malloc(100);
  snprintf(line, 100, "thread %p is nearly done\n", me);
  fputs(line, stderr);
  free(line);
#endif
  if (!me) return NULL;
  if (strays("early")) return NULL;
  if (strays("crash")) __builtin_trap();
  if (strays("killed")) raise(SIGKILL);
  while (strays("spin") && !never) continue;
  if (strays("kind")) RR_WRITE(right, 1); /* the wrong kind */
  if (strays("object")) (void)RR_READ(left);
  (void)RR_READ(right);
  if (strays("more")) pthread_mutex_lock(&mutex);
  return NULL;
}

int main(int argc, char **argv) {
  if (argc > 1) way = argv[1];
  run_threads(2, work);
  printf("%lx\n", RR_READ(left));
}
