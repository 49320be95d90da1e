#include "algorithms/problems/rwlock.h"

rr_rwlock *rr_rwlock_new(const rr_rwlock_type *type, int threads, const char *name) {
  struct maker maker;
  rr_rwlock *lock = maker_begin(&maker, type ? type->size : 0, threads, name, type != NULL);
  if (!lock) return NULL;
  *lock = (rr_rwlock){type, threads};
  type->make(lock, &maker);
  return maker_finish(&maker);
}

void rr_rwlock_free(rr_rwlock *lock) {
  maker_free(lock);
}

void rr_rwlock_start_read(rr_rwlock *lock, int me) {
  check_index("thread", me, lock->threads);
  lock->type->start_read(lock, me);
}

void rr_rwlock_finish_read(rr_rwlock *lock, int me) {
  check_index("thread", me, lock->threads);
  lock->type->finish_read(lock, me);
}

void rr_rwlock_start_write(rr_rwlock *lock, int me) {
  check_index("thread", me, lock->threads);
  lock->type->start_write(lock, me);
}

void rr_rwlock_finish_write(rr_rwlock *lock, int me) {
  check_index("thread", me, lock->threads);
  lock->type->finish_write(lock, me);
}
