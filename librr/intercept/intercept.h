/* What every wrapper shares. A wrapper is exported under the name of the function that it hides,
 * and is as short as its meaning: all ordering happens below runtime/seam.h. */
#ifndef LIBRR_INTERCEPT_INTERCEPT_H
#define LIBRR_INTERCEPT_INTERCEPT_H

#include <errno.h>

#include "runtime/real.h"
#include "runtime/seam.h"

/* The prologue: returns the real function's result unless the runtime is in charge and `ours`. */
#define FORWARD_UNLESS(ours, function, ...) \
  if (unlikely(!runtime_takes_over() || !(ours))) return REAL(function)(__VA_ARGS__)

#define FORWARD_IF_ALONE(function, ...) FORWARD_UNLESS(true, function, __VA_ARGS__)

/* Whether this thread makes events, and also those that came with that edition. */
static inline bool edition_has(enum edition edition) {
  return local.thread && runtime.channel->edition >= edition;
}

#define FORWARD_BEFORE(edition, function, ...) \
  FORWARD_UNLESS(edition_has(edition), function, __VA_ARGS__)

static inline bool deadline_is_valid(const struct deadline *deadline) {
  return (deadline->clock == CLOCK_REALTIME || deadline->clock == CLOCK_MONOTONIC) &&
         deadline->time.tv_nsec >= 0 && (uint64_t)deadline->time.tv_nsec < SECOND;
}

static inline bool has_met_gap(enum gap gap) {
  return load_relaxed(&runtime.channel->gaps) >> gap & 1;
}

/* Whether a PTHREAD_PROCESS_SHARED object is where another process could reach it. Such an object
 * is left to libc, and noted as a gap. */
bool is_in_shared_memory(const void *object);

#endif
