/* A loop that waits on plain memory or an atomic has no event, and would keep the turn for ever. So
 * the launcher signals a thread that has run for a while, and the handler looks at it.
 *
 * If its registers, its stack and the memory near them are just as at an earlier signal, it spins,
 * and gives way there. That is repeatable: one round of such a loop is like any other. A thread
 * that shows no such proof is stopped only after seconds, at a place that a replay cannot find
 * again, which is noted as a gap. */
#ifndef LIBRR_RUNTIME_SERIAL_PROBE_H
#define LIBRR_RUNTIME_SERIAL_PROBE_H

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>

/* From the handler of SERIAL_PROBE_SIGNAL. False if the signal is meant for the program. */
bool probe_take(const siginfo_t *info, const ucontext_t *context);

/* The top of the main thread's frames. */
uintptr_t probe_main_stack(void);

#endif
