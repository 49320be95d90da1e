/* Sending observations to the launcher. */
#ifndef LIBRR_RUNTIME_OBSERVE_OUTBOX_H
#define LIBRR_RUNTIME_OBSERVE_OUTBOX_H

#include "channel/observation.h"

/* This thread's stack, for observation.stack. It starts at the return address `from` if that is in
 * it. Gives 0 once the table is full. */
uint32_t outbox_stack(uintptr_t from);

/* Waits while the ring is full. */
void outbox_send(const struct observation *observation);

#endif
