/* Threads run one after the other, and each adds to one counter.
 * usage: relay [threads] [rounds] */
#include <librr.h>

#include "common.h"

static RR_SHARED(long) count;
static long rounds;

static void *work(void *unused) {
  for (long i = 0; i < rounds; i++) RR_UPDATE(count, +, 1);
  return unused;
}

int main(int argc, char **argv) {
  rounds = arg_or(argc, argv, 2, 10);
  for (long threads = arg_or(argc, argv, 1, 100); threads > 0; threads--) run_threads(1, work);
  printf("%ld\n", RR_READ(count));
}
