/* On a clash, lower one's own flag, wait, and try again.
 *
 * Thread 2 steps back while thread 1 is inside. Thread 1 leaves and enters again between any two
 * of its looks, so it starves. The two can also step back and forth together for ever. */
#include "algorithms/broken/flags.h"

static void acquire(void *self, int me) {
  struct flags *flags = self;
  RR_WRITE(flags->flag[me], true);
  while (RR_READ(flags->flag[1 - me])) {
    RR_WRITE(flags->flag[me], false);
    RR_AWAIT(!RR_READ(flags->flag[1 - me]));
    RR_WRITE(flags->flag[me], true);
  }
}

const rr_lock_type polite = FLAGS_LOCK(acquire);
