/* With an argument of 0, the main thread frees a block and gets it back. With 1 it only allocates,
 * so in a replay it waits for that block. The other thread then makes the replay give up the heap's
 * order, and frees the block at once: both threads now have a reason to take it.
 * usage: late_release 0|1 */
#include <sys/syscall.h>
#include <unistd.h>

#include "common.h"

enum { SIZE = 40, OTHER_SIZE = 200, MORE_THAN_A_BIN = 16 };
static void *(*volatile const get)(size_t) = malloc;
static void *contested;
static long late;

/* A replay skips the sleeps that it knows of. */
static void let_the_other_run(void) {
  syscall(SYS_nanosleep, &(struct timespec){.tv_nsec = 50000000}, NULL);
}

static void *work(void *unused) {
  (void)unused;
  get(OTHER_SIZE);
  let_the_other_run();
  if (late) {
    for (int i = 0; i < MORE_THAN_A_BIN; i++) get(OTHER_SIZE);
    free(contested);
  }
  let_the_other_run();
  return late ? get(SIZE) : NULL;
}

int main(int argc, char **argv) {
  late = arg_or(argc, argv, 1, 0);
  contested = get(SIZE);
  pthread_t thread;
  pthread_create(&thread, NULL, work, NULL);
  if (!late) free(contested);
  void *ours = get(SIZE), *theirs = NULL;
  pthread_join(thread, &theirs);
  puts(ours == theirs ? "one block" : "two blocks");
}
