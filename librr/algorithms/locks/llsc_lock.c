/* Load-link and store-conditional: the store fails if anyone wrote since the word was seen clear.
 */
#include "algorithms/locks/word.h"

static void acquire(void *self, int me) {
  (void)me;
  struct word_lock *word = self;
  RR_AWAIT(!RR_LOAD_LINK(word->held) && RR_STORE_CONDITIONAL(word->held, true));
}

const rr_lock_type rr_llsc_lock = WORD_LOCK(acquire);
