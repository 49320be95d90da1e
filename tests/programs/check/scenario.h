/* A program of many small scenarios: its argument names the one to run. */
#ifndef LIBRR_TESTS_PROGRAMS_CHECK_SCENARIO_H
#define LIBRR_TESTS_PROGRAMS_CHECK_SCENARIO_H

#include <pthread.h>
#include <stdio.h>
#include <string.h>

typedef void body(void);

static inline void *run_body(void *function) {
  ((body *)function)();
  return NULL;
}

static inline pthread_t start(body *function) {
  pthread_t thread;
  pthread_create(&thread, NULL, run_body, (void *)function);
  return thread;
}

/* `before` runs first, if it is not NULL. Then each body runs in a thread of its own. */
enum { MOST_BODIES = 5 };
struct scenario {
  const char *name;
  body *before;
  body *bodies[MOST_BODIES];
};

/* Without an argument it lists the names. */
static inline int run_scenario(const struct scenario *scenario, int argc, char **argv) {
  for (; scenario->name && (argc < 2 || strcmp(scenario->name, argv[1]) != 0); scenario++)
    if (argc < 2) puts(scenario->name);
  if (!scenario->name) return argc > 1;
  pthread_t threads[MOST_BODIES];
  int count = 0;
  if (scenario->before) scenario->before();
  for (; count < MOST_BODIES && scenario->bodies[count]; count++)
    threads[count] = start(scenario->bodies[count]);
  while (count) pthread_join(threads[--count], NULL);
  return 0;
}

#endif
