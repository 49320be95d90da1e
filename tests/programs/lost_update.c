/* Threads add to one counter with no lock, so updates get lost and the total differs between runs.
 * usage: lost_update [threads] [rounds] */
#include <librr.h>

#include "common.h"

static RR_SHARED(long) count, started;
static long threads, rounds;

static void *work(void *unused) {
  RR_FETCH_ADD(started, 1);
  RR_AWAIT(RR_READ(started) == threads);
  for (long i = 0; i < rounds; i++) RR_WRITE(count, RR_READ(count) + 1);
  return unused;
}

int main(int argc, char **argv) {
  threads = arg_or(argc, argv, 1, 2);
  rounds = arg_or(argc, argv, 2, 100000);
  run_threads(threads, work);
  printf("%ld of %ld\n", RR_READ(count), threads * rounds);
}
