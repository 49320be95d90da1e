#ifndef LIBRR_RUNTIME_SERIAL_POINTS_H
#define LIBRR_RUNTIME_SERIAL_POINTS_H

#include "runtime/thread.h"

/* Gives way from inside a loop that has no point of its own. `pause` is what the trace gets. */
void points_pass_spin(struct thread *self, uint64_t pause);

#endif
