/* A replay's thread at its layovers: see trace/layovers.h. The launcher lets it go on. */
#ifndef LIBRR_RUNTIME_LAYOVER_H
#define LIBRR_RUNTIME_LAYOVER_H

#include "runtime/thread.h"

/* The calling thread is outside any object. They do nothing unless it follows a trace. */
void layover_after_step(void);
void layover_between_steps(void);

/* Only for a thread that does. */
void layover_after_sleep(void);
void layover_in_stretch(struct thread *self); /* at its start */
void layover_wait(uint32_t index);

static inline void layover_after_event(const struct thread *self) {
  if (unlikely(self->slot->events >= self->layovers.next)) layover_after_step();
}

/* No event leads to one until layover_after_step is called. */
static inline void layover_put_off(struct thread *self) {
  self->layovers.next = UINT64_MAX;
}

#endif
