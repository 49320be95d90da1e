#include "algorithms/locks/word.h"

void word_lock_make(void *self, const struct maker *maker) {
  struct word_lock *word = self;
  NAME(maker, word, held);
}

void word_lock_release(void *self, int me) {
  (void)me;
  struct word_lock *word = self;
  RR_WRITE(word->held, false);
}
