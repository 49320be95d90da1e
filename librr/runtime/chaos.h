/* Seeded delays before events, which widen the windows in which races happen. Threads stay
 * parallel. */
#ifndef LIBRR_RUNTIME_CHAOS_H
#define LIBRR_RUNTIME_CHAOS_H

#include "runtime/thread.h"

void chaos_delay(struct thread *self);

#endif
