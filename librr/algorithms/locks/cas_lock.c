/* Compare-and-swap: a try that fails is only a read. */
#include "algorithms/locks/word.h"

static bool try_lock(struct word_lock *word) {
  bool expected = false;
  return RR_CAS(word->held, &expected, true);
}

static void acquire(void *self, int me) {
  (void)me;
  RR_AWAIT(try_lock(self));
}

const rr_lock_type rr_cas_lock = WORD_LOCK(acquire);
