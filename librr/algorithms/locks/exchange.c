/* Exchange: there is one `false` in the system, and whoever swaps it out has the lock. */
#include "algorithms/locks/word.h"

static bool swap(struct word_lock *word, bool *key) {
  return *key = RR_EXCHANGE(word->held, *key);
}

static void acquire(void *self, int me) {
  (void)me;
  bool key = true;
  RR_AWAIT(!swap(self, &key));
}

const rr_lock_type rr_exchange = WORD_LOCK(acquire);
