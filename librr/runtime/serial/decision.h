/* One decision of the scheduler: who runs next, and what that does to time and to the counts. */
#ifndef LIBRR_RUNTIME_SERIAL_DECISION_H
#define LIBRR_RUNTIME_SERIAL_DECISION_H

#include "runtime/serial/strategy.h"

/* Makes the runner that is picked the scene's `current`. Returns NULL if none can run yet, and does
 * not return if the run is to be halted. */
struct runner *decision_make(struct scene *scene);

/* While none can run: after how many nanoseconds to ask again. */
uint64_t decision_delay(void);

/* For `last_ran`. */
uint64_t decision_next_stamp(void);

#endif
