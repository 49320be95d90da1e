/* Helpers for the sample programs: plain pthreads, nothing from librr. */
#ifndef LIBRR_TESTS_PROGRAMS_COMMON_H
#define LIBRR_TESTS_PROGRAMS_COMMON_H
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static inline long arg_or(int argc, char **argv, int i, long fallback) {
  return argc > i ? strtol(argv[i], NULL, 10) : fallback;
}

static inline uint64_t mix(uint64_t a, uint64_t b) {
  a = (a ^ b) * 0x9e3779b97f4a7c15U + 1;
  return a ^ (a >> 29);
}

/* Runs body(0) .. body(count - 1), one thread each, and joins them. */
static inline void run_threads(long count, void *(*body)(void *)) {
  pthread_t *threads = calloc((size_t)count, sizeof *threads);
  for (long i = 0; i < count; i++)
    if (pthread_create(&threads[i], NULL, body, (void *)i)) abort();
  for (long i = 0; i < count; i++) pthread_join(threads[i], NULL);
  free(threads);
}
#endif
