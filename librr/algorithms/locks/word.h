/* The locks that are one word, and differ only in how they take it. In each, a thread starves if
 * the word is taken whenever it looks. */
#ifndef LIBRR_ALGORITHMS_LOCKS_WORD_H
#define LIBRR_ALGORITHMS_LOCKS_WORD_H

#include "algorithms/locks/lock.h"

struct word_lock {
  rr_lock lock;
  shared_bool held;
};

void word_lock_make(void *self, const struct maker *maker);
void word_lock_release(void *self, int me);

#define WORD_LOCK(take)                                                          \
  {                                                                              \
    .size = sizeof(struct word_lock), .make = word_lock_make, .acquire = (take), \
    .release = word_lock_release                                                 \
  }

#endif
