/* Stacks, from libunwind. */
#ifndef LIBRR_RUNTIME_BACKTRACE_H
#define LIBRR_RUNTIME_BACKTRACE_H

#include <stdint.h>

void backtrace_load(void);

/* Puts this thread's stack into its slot. In a signal handler, `interrupted` is the instruction
 * that the stack should start at; otherwise it is 0. */
void backtrace_publish(uintptr_t interrupted);

#endif
