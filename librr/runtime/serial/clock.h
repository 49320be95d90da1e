/* Virtual time: nanoseconds since the run began, in serial_result.now. It creeps forward with each
 * step, hurries while threads only poll, and jumps when a deadline is let pass. */
#ifndef LIBRR_RUNTIME_SERIAL_CLOCK_H
#define LIBRR_RUNTIME_SERIAL_CLOCK_H

#include "runtime/serial/scheduler.h"

static inline uint64_t virtual_now(void) {
  return serial_channel()->result.now;
}

static inline void virtual_advance(uint64_t nanoseconds) {
  store_relaxed(&serial_channel()->result.now, virtual_now() + nanoseconds);
}

/* NEVER for NULL, and for a time so far off that it only stands for "no limit". */
uint64_t virtual_deadline(const struct deadline *deadline);

/* Real nanoseconds. */
uint64_t real_time(clockid_t clock);

#endif
