/* Raise one's own flag, then wait until the other's is down.
 *
 * Both threads raise their flags before either looks, and both spin for ever. */
#include "algorithms/broken/flags.h"

static void acquire(void *self, int me) {
  struct flags *flags = self;
  RR_WRITE(flags->flag[me], true);
  RR_AWAIT(!RR_READ(flags->flag[1 - me]));
}

const rr_lock_type set_then_check = FLAGS_LOCK(acquire);
