/* For the programs of this folder. Each asserts what POSIX promises, so it also passes when started
 * directly, and prints something that depends on the order of its threads. */
#ifndef LIBRR_TESTS_PROGRAMS_SYNC_SYNC_H
#define LIBRR_TESTS_PROGRAMS_SYNC_SYNC_H

#include <assert.h>
#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "common.h"

/* Like assert, for a call that has effects. */
#define expect(condition) ((condition) ? (void)0 : fail_at(#condition, __LINE__))

static inline void fail_at(const char *condition, int line) {
  fprintf(stderr, "line %d: expected %s\n", line, condition);
  abort();
}

/* Lets the others overtake, also on one core. */
static inline void dawdle(void) {
  usleep(20);
}

static inline struct timespec in_microseconds(clockid_t clock, long microseconds) {
  struct timespec time;
  clock_gettime(clock, &time);
  time.tv_nsec += microseconds * 1000;
  time.tv_sec += time.tv_nsec / 1000000000;
  time.tv_nsec %= 1000000000;
  return time;
}

static inline pthread_t start(void *(*body)(void *), long argument) {
  pthread_t thread;
  expect(pthread_create(&thread, NULL, body, (void *)argument) == 0);
  return thread;
}

static inline void *finish(pthread_t thread) {
  void *result = NULL;
  expect(pthread_join(thread, &result) == 0);
  return result;
}

#endif
