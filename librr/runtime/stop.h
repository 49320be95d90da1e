/* Stopping in the debugger at an event. */
#ifndef LIBRR_RUNTIME_STOP_H
#define LIBRR_RUNTIME_STOP_H

#include "runtime/thread.h"

/* In MODE_STOP, once the turn of a step has come and before it has any effect. */
void stop_if_wanted(const struct thread *self, enum event_kind kind);

#endif
