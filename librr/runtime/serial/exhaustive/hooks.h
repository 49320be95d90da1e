/* Where the rest of the runtime calls the exhaustive search. These hold in any mode. */
#ifndef LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_HOOKS_H
#define LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_HOOKS_H

#include "runtime/seam.h"

extern HIDDEN bool exhaustive_is_on;

/* In the fork server, muted, before the first run. */
void exhaustive_prepare(void);

void exhaustive_begin_step(const struct step *step);
void exhaustive_leave(void);
void exhaustive_keep(uintptr_t value);

/* The thread has the turn and is about to make this step, whether or not that was a point. */
static inline void exhaustive_before_step(const struct step *step) {
  if (unlikely(exhaustive_is_on)) exhaustive_begin_step(step);
}

/* The last thing before going back to the program. It clears the stack that the runtime has used,
 * or its counters would show through the gaps in the program's next frames and make equal states
 * look different. */
static inline void exhaustive_before_return(void) {
  if (unlikely(exhaustive_is_on)) exhaustive_leave();
}

/* The runtime or libc holds this value for the program, out of sight: the argument of the thread
 * that is about to be created, or the result of the one that is about to end. */
static inline void *exhaustive_hold(void *value) {
  if (unlikely(exhaustive_is_on)) exhaustive_keep((uintptr_t)value);
  return value;
}

#endif
