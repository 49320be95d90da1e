/* Threads that each do one kind of thing, to variables of their own.
 * usage: accesses lock|read|write|update|fresh|spawn [threads] [count] */
#include <librr.h>
#include <string.h>

#include "common.h"

static long count;

static void *lock(void *unused) {
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  for (long i = 0; i < count; i++) {
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
  }
  return unused;
}

static void *read_only(void *unused) {
  RR_SHARED(long) variable = RR_VALUE(0);
  for (long i = 0; i < count; i++) (void)RR_READ(variable);
  return unused;
}

static void *write_only(void *unused) {
  RR_SHARED(long) variable = RR_VALUE(0);
  for (long i = 0; i < count; i++) RR_WRITE(variable, i);
  return unused;
}

static void *update(void *unused) {
  RR_SHARED(long) variable = RR_VALUE(0);
  for (long i = 0; i < count; i += 2) RR_UPDATE(variable, +, 1);
  return unused;
}

static void *fresh(void *unused) {
  for (long i = 0; i < count; i++) {
    RR_SHARED(long) variable = RR_VALUE(0);
    RR_WRITE(variable, i);
  }
  return unused;
}

static void *nothing(void *unused) {
  return unused;
}

static void *spawn(void *unused) {
  for (long i = 0; i < count; i++) run_threads(1, nothing);
  return unused;
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    void *(*work)(void *);
  } kinds[] = {{"lock", lock},     {"read", read_only}, {"write", write_only},
               {"update", update}, {"fresh", fresh},    {"spawn", spawn}};
  count = arg_or(argc, argv, 3, 1000000);
  for (size_t i = 0; argc > 1 && i < sizeof kinds / sizeof *kinds; i++) {
    if (strcmp(argv[1], kinds[i].name) != 0) continue;
    run_threads(arg_or(argc, argv, 2, 1), kinds[i].work);
    return 0;
  }
  return 2;
}
