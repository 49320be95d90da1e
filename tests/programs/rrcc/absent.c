/* A thread touches a variable, and then makes no further hook until the other one has used that
 * variable too. A third keeps changing it, so that runs differ.
 * usage: absent blocks|computes [rounds] */
#include <sched.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "common.h"

static volatile uint64_t shared;
static volatile long released;
static atomic_long waiting;
static long rounds;
static int ends[2], blocks;

/* As in a library that has a spin lock of its own. */
__attribute__((noinline, no_sanitize("thread"))) static void wait_unseen(long round) {
  char byte = 0;
  if (blocks && syscall(SYS_readv, ends[0], (uintptr_t[]){(uintptr_t)&byte, 1}, 1) != 1) abort();
  while (released < round) continue;
}

__attribute__((noinline, no_sanitize("thread"))) static void release_unseen(long round) {
  released = round;
  if (blocks && syscall(SYS_writev, ends[1], (uintptr_t[]){(uintptr_t) "x", 1}, 1) != 1) abort();
}

static void *work(void *arg) {
  uint64_t seen = 0;
  for (long round = 1; round <= rounds; round++) {
    if ((long)arg == 0) {
      waiting = round;
      shared = seen = mix(seen, shared);
      wait_unseen(round);
    } else if ((long)arg == 1) {
      while (waiting < round) sched_yield();
      usleep(200);
      shared = seen = mix(seen, shared);
      release_unseen(round);
    } else {
      for (; waiting <= round && round < rounds; usleep(100)) shared = mix(shared, 2);
    }
  }
  return NULL;
}

int main(int argc, char **argv) {
  blocks = argc > 1 && strcmp(argv[1], "blocks") == 0;
  rounds = arg_or(argc, argv, 2, 4);
  if (pipe(ends) != 0) return 1;
  run_threads(3, work);
  printf("%016lx\n", shared);
}
