/* What every semaphore has. An algorithm's own struct starts with it. */
#ifndef LIBRR_ALGORITHMS_SEMAPHORES_SEMAPHORE_H
#define LIBRR_ALGORITHMS_SEMAPHORES_SEMAPHORE_H

#include "algorithms/common/gate.h"
#include "algorithms/common/observer.h"

struct rr_semaphore {
  const rr_semaphore_type *type;
  int threads;
  struct observer observer;
};

struct rr_semaphore_type {
  size_t size;
  bool is_binary;
  bool has_doorway; /* `down` itself reports RR_QUEUED and RR_ADMITTED */
  void (*make)(void *self, const struct maker *maker, int count);
  void (*down)(void *self, int me);
  void (*up)(void *self, int me);
};

static inline void count_make(shared_int *self, const struct maker *maker, const char *name,
                              int count) {
  *self = (shared_int)RR_VALUE(count);
  maker_name(maker, &self->rr_guard, name);
}

/* The futex semaphore is only its count, so other algorithms can embed one. */
void futex_down(shared_int *count);
void futex_up(shared_int *count);

#endif
