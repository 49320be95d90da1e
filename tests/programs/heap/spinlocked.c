/* Two threads allocate under a spin lock that no trace sees. The argument says which gets it first,
 * so a replay with the other one cannot keep the heap's order, and must not wait for ever. */
#include <sched.h>
#include <stdatomic.h>

#include "common.h"

static atomic_long turn;
static void *volatile blocks[2];

static void *work(void *argument) {
  const long thread = (long)argument;
  while (turn != thread) sched_yield();
  blocks[thread] = malloc(100000);
  turn = 1 - thread;
  return NULL;
}

int main(int argc, char **argv) {
  turn = arg_or(argc, argv, 1, 0);
  run_threads(2, work);
  puts("done");
}
