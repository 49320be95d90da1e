/* What a thread's state looks like from a signal handler. */
#ifndef LIBRR_RUNTIME_SERIAL_SAMPLE_H
#define LIBRR_RUNTIME_SERIAL_SAMPLE_H

#include <stdint.h>
#include <ucontext.h>

/* A hash of the interrupted code's registers, of its stack up to `stack_top`, of its module's
 * variables, and of what the registers and the innermost frame point at. */
uint64_t sample_digest(const ucontext_t *context, uintptr_t stack_top);

#endif
