/* Test-and-set: whoever finds the word clear has also set it. */
#include "algorithms/locks/word.h"

static void acquire(void *self, int me) {
  (void)me;
  struct word_lock *word = self;
  RR_AWAIT(!RR_TEST_AND_SET(word->held));
}

const rr_lock_type rr_tas = WORD_LOCK(acquire);
