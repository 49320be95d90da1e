/* Each program here has one concurrency bug that ordinary runs almost never show. With the argument
 * "fixed" it is its own correct twin. They use plain pthreads and know nothing of librr. */
#ifndef LIBRR_TESTS_PROGRAMS_BUGS_BUG_H
#define LIBRR_TESTS_PROGRAMS_BUGS_BUG_H

#include <assert.h>
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

static bool fixed;

static inline void read_arguments(int argc, char **argv) {
  fixed = argc > 1 && strcmp(argv[1], "fixed") == 0;
}

static inline pthread_t start(void *(*routine)(void *), long argument) {
  pthread_t thread;
  const int error = pthread_create(&thread, NULL, routine, (void *)argument);
  assert(!error);
  return thread;
}

static inline void join_all(const pthread_t *threads, size_t count) {
  for (size_t i = 0; i < count; i++) pthread_join(threads[i], NULL);
}

#define JOIN_ALL(threads) join_all(threads, sizeof(threads) / sizeof *(threads))

#endif
