/* What every readers-writers lock has. An algorithm's own struct starts with it. */
#ifndef LIBRR_ALGORITHMS_PROBLEMS_RWLOCK_H
#define LIBRR_ALGORITHMS_PROBLEMS_RWLOCK_H

#include "algorithms/common/maker.h"

struct rr_rwlock {
  const rr_rwlock_type *type;
  int threads;
};

struct rr_rwlock_type {
  size_t size;
  void (*make)(void *self, const struct maker *maker);
  void (*start_read)(void *self, int me);
  void (*finish_read)(void *self, int me);
  void (*start_write)(void *self, int me);
  void (*finish_write)(void *self, int me);
};

#endif
