/* Stacks in the middle of a run. libunwind will not do for that: it opens a pipe, maps memory among
 * the program's and takes the loader's lock, so the execution would be another. */
#ifndef LIBRR_RUNTIME_OBSERVE_UNWIND_H
#define LIBRR_RUNTIME_OBSERVE_UNWIND_H

#include <stdint.h>

/* Stores this thread's return addresses, innermost first and without the runtime's own. */
uint32_t unwind_stack(uint64_t *frames, uint32_t capacity);

/* A function in progress. */
struct activation {
  uintptr_t pc, sp, fp;
  uintptr_t pc_slot; /* where on the stack `pc` was found */
};

/* The same with the registers, and the runtime's frames too. */
uint32_t unwind_activations(struct activation *activations, uint32_t capacity);

/* The end of this thread's stack, given an address in it. */
uintptr_t unwind_top_of_stack(uintptr_t sp);

#endif
