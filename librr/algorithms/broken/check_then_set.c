/* Wait until the other's flag is down, then raise one's own.
 *
 * Both threads see the other's flag down before either raises its own, and both enter. */
#include "algorithms/broken/flags.h"

static void acquire(void *self, int me) {
  struct flags *flags = self;
  RR_AWAIT(!RR_READ(flags->flag[1 - me]));
  RR_WRITE(flags->flag[me], true);
}

const rr_lock_type check_then_set = FLAGS_LOCK(acquire);
