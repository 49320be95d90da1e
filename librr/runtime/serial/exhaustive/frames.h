/* A thread's own state: the registers and the stack frames of the program, found by unwinding
 * through the runtime's. No help from the program is needed, nor debug information. */
#ifndef LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_FRAMES_H
#define LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_FRAMES_H

#include "runtime/serial/exhaustive/fingerprint.h"
#include "support/arch.h"

struct frames {
  struct range stack; /* the end is kept from one capture to the next, and starts as 0 */
  uint64_t code;      /* where the program's call returns */
  uint64_t calls;     /* a digest of the places in the runtime that lead from there to here */
  uint64_t registers[ARCH_KEPT_REGISTER_COUNT];
  bool is_opaque;
};

void frames_prepare(void);

/* Of the calling thread. The runtime's frames are left out, but for those that reach above
 * `arguments`, where it keeps what the program passed to it. That may be UINTPTR_MAX. */
void frames_capture(struct frames *frames, uintptr_t arguments, bool is_main);

/* Zeroes the stack below the caller. */
void frames_wipe(void);

#endif
