/* A lock for the runtime's own tables, held briefly. It is no event. All zero is unlocked. */
#ifndef LIBRR_RUNTIME_LOCK_H
#define LIBRR_RUNTIME_LOCK_H

#include "support/atomics.h"
#include "support/futex.h"

struct lock {
  uint32_t word;
};

enum { LOCK_FREE, LOCK_HELD, LOCK_CONTENDED };

static inline void lock_acquire(struct lock *lock) {
  enum { SPINS = 32 };
  for (int spin = 0; spin < SPINS; spin++) {
    uint32_t seen = LOCK_FREE;
    if (load_relaxed(&lock->word) == LOCK_FREE && compare_exchange(&lock->word, &seen, LOCK_HELD))
      return;
    cpu_relax();
  }
  while (exchange(&lock->word, LOCK_CONTENDED) != LOCK_FREE)
    futex_wait_until(&lock->word, LOCK_CONTENDED, NULL);
}

static inline void lock_release(struct lock *lock) {
  if (exchange(&lock->word, LOCK_FREE) == LOCK_CONTENDED) futex_wake(&lock->word, 1);
}

#endif
