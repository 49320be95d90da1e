/* Test-and-test-and-set: waiters only read, and write once the word looks clear. */
#include "algorithms/locks/word.h"

static void acquire(void *self, int me) {
  (void)me;
  struct word_lock *word = self;
  do {
    RR_AWAIT(!RR_READ(word->held));
  } while (RR_TEST_AND_SET(word->held));
}

const rr_lock_type rr_ttas = WORD_LOCK(acquire);
