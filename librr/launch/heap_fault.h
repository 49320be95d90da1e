/* What the runtime's heap checks found. */
#ifndef LIBRR_LAUNCH_HEAP_FAULT_H
#define LIBRR_LAUNCH_HEAP_FAULT_H

#include "launch/session.h"

/* The enum heap_option bits for a command's flags. */
uint32_t heap_fault_options(uint64_t trace_flags);

/* If the run had a heap fault, prints it with the stacks of the use, the free and the allocation,
 * and returns true. */
bool heap_fault_report(struct session *session);

#endif
