/* The slow path of a parallel recording: getting the right to the lines of an access. */
#ifndef LIBRR_RUNTIME_MEMORY_CLAIM_H
#define LIBRR_RUNTIME_MEMORY_CLAIM_H

#include "runtime/memory/lane.h"

/* Maps the shadow. Once in each process. */
void claim_prepare(void);

/* The lane's gate is parked. */
void claim_start(struct thread *self);

/* For the hook that the lane has started. */
void claim_access(struct thread *self, struct lane *lane);

/* The thread has come to a step. */
void claim_pause(struct thread *self, struct lane *lane);

#endif
