/* Patterns of allocation whose memory must stay flat, or go back to the system. It prints how many
 * KiB of private memory it holds at the end more than at the start.
 * usage: footprint PATTERN COUNT */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "common.h"

enum { QUEUE = 64 };
static void *(*volatile const get)(size_t) = malloc;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static void *queue[QUEUE];
static long count, put, taken;

static long private_kib(void) {
  char text[4096] = {0};
  const int file = open("/proc/self/status", O_RDONLY);
  if (read(file, text, sizeof text - 1) < 0) abort();
  close(file);
  return strtol(strstr(text, "RssAnon:") + strlen("RssAnon:"), NULL, 10);
}

static void *touched(size_t size) {
  return memset(get(size), 1, size);
}

static void *pass_on(void *is_consumer) {
  for (long i = 0; i < count; i++) {
    void *block = is_consumer ? NULL : touched(i % 100 ? 16 + (size_t)i % 3000 : 100000);
    pthread_mutex_lock(&lock);
    while (put - taken == (is_consumer ? 0 : QUEUE)) pthread_cond_wait(&changed, &lock);
    if (is_consumer) {
      block = queue[taken++ % QUEUE];
    } else {
      queue[put++ % QUEUE] = block;
    }
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
    if (is_consumer) free(block);
  }
  return NULL;
}

static void *live_briefly(void *gift) {
  free(gift);
  free(touched(8000));
  pthread_mutex_lock(&lock);
  taken++;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&lock);
  return NULL;
}

static void in_turn(void) {
  for (long i = 0; i < count; i++) {
    pthread_t thread = 0;
    if (pthread_create(&thread, NULL, live_briefly, touched(10000))) abort();
    if (i % 2) {
      pthread_join(thread, NULL);
    } else {
      pthread_detach(thread);
    }
    pthread_mutex_lock(&lock);
    while (taken <= i) pthread_cond_wait(&changed, &lock);
    pthread_mutex_unlock(&lock);
  }
}

/* Takes 32 MiB in blocks of each size, and frees them. */
static void *swell(void *unused) {
  for (size_t size = 200; size < 1 << 25; size *= 17) {
    void *list = NULL;
    for (size_t total = 0; total < 1 << 25; total += size) {
      void **block = touched(size);
      *block = list;
      list = block;
    }
    for (void *next = NULL; list; list = next) next = *(void **)list, free(list);
  }
  return unused;
}

static void *stay(void *unused) {
  void *blocks[QUEUE];
  for (size_t size = 16; size < 20000; size += size / 4) {
    const size_t kept = size < 512 ? QUEUE : 2;
    for (size_t i = 0; i < kept; i++) blocks[i] = touched(size);
    for (size_t i = 0; i < kept; i++) free(blocks[i]);
  }
  pthread_mutex_lock(&lock);
  if (++taken == count) pthread_cond_broadcast(&changed);
  while (taken < count) pthread_cond_wait(&changed, &lock);
  pthread_mutex_unlock(&lock);
  return unused;
}

int main(int argc, char **argv) {
  const char *pattern = argc > 1 ? argv[1] : "";
  count = arg_or(argc, argv, 2, 1);
  const long before = private_kib();
  if (!strcmp(pattern, "pipeline")) run_threads(2, pass_on);
  if (!strcmp(pattern, "threads")) in_turn();
  if (!strcmp(pattern, "crowd")) run_threads(count, stay);
  if (!strcmp(pattern, "swell")) run_threads(count, swell);
  printf("%ld\n", private_kib() - before);
}
