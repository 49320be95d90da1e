/* What every lock has. An algorithm's own struct starts with it. */
#ifndef LIBRR_ALGORITHMS_LOCKS_LOCK_H
#define LIBRR_ALGORITHMS_LOCKS_LOCK_H

#include "algorithms/common/maker.h"
#include "algorithms/common/observer.h"

struct rr_lock {
  const rr_lock_type *type;
  int threads, capacity;
  struct observer observer;
};

struct rr_lock_type {
  size_t size;
  bool for_two;
  bool has_doorway; /* `acquire` calls end_doorway */
  void (*make)(void *self, const struct maker *maker);
  void (*acquire)(void *self, int me);
  void (*release)(void *self, int me);
};

rr_lock *lock_new(const rr_lock_type *type, int threads, int capacity, const char *name);

extern const rr_lock_type l_exclusion;

static inline void end_doorway(const rr_lock *lock, int me) {
  observe(&lock->observer, me, RR_QUEUED);
}

#endif
