/* The classic lost update, on a plain variable.
 * usage: counter [threads] [increments] [private work between two] */
#include <sched.h>

#include "common.h"

static volatile long counter;
static struct {
  int unused;
  volatile long hits[4];
} totals;
static _Atomic long started;
static long threads, increments, private_work;

static void *work(void *arg) {
  uint64_t h = (uint64_t)arg;
  const long count = increments, between = private_work;
  for (started++; started < threads;) sched_yield();
  for (long i = 0; i < count; i++) {
    for (long k = between; k > 0; k--) h = mix(h, (uint64_t)k);
    const long seen = counter;
    if (between < 0) sched_yield();
    counter = seen + 1;
  }
  totals.hits[(long)arg % 4] = 1;
  return (void *)h;
}

int main(int argc, char **argv) {
  threads = arg_or(argc, argv, 1, 2);
  increments = arg_or(argc, argv, 2, 100000);
  private_work = arg_or(argc, argv, 3, 0);
  run_threads(threads, work);
  printf("%ld of %ld\n", counter, threads * increments);
}
