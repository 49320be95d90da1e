#include "algorithms/locks/lock.h"

rr_lock *lock_new(const rr_lock_type *type, int threads, int capacity, const char *name) {
  struct maker maker;
  const bool valid = type && capacity > 0 && (!type->for_two || threads <= 2);
  rr_lock *lock = maker_begin(&maker, type ? type->size : 0, threads, name, valid);
  if (!lock) return NULL;
  *lock = (rr_lock){.type = type, .threads = threads, .capacity = capacity};
  type->make(lock, &maker);
  return maker_finish(&maker);
}

rr_lock *rr_lock_new(const rr_lock_type *type, int threads, const char *name) {
  return lock_new(type, threads, 1, name);
}

void rr_lock_free(rr_lock *lock) {
  maker_free(lock);
}

void rr_lock_observe(rr_lock *lock, rr_observer *observer, void *context) {
  lock->observer = (struct observer){observer, context};
}

void rr_lock_acquire(rr_lock *lock, int me) {
  check_index("thread", me, lock->threads);
  observe(&lock->observer, me, RR_ARRIVED);
  if (!lock->type->has_doorway) end_doorway(lock, me);
  lock->type->acquire(lock, me);
  observe(&lock->observer, me, RR_ADMITTED);
}

void rr_lock_release(rr_lock *lock, int me) {
  check_index("thread", me, lock->threads);
  lock->type->release(lock, me);
}
