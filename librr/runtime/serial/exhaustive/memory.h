/* All the memory that a program can write, but for its stacks: the variables of each module, both
 * heaps, and thread-local variables. What cannot affect the program is left out: the runtime's and
 * the loader's own, lazy binding, and what waits to be printed. */
#ifndef LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_MEMORY_H
#define LIBRR_RUNTIME_SERIAL_EXHAUSTIVE_MEMORY_H

#include "runtime/serial/exhaustive/fingerprint.h"

struct memory {
  uint64_t program, system; /* the second is libc's and the allocator's */
  bool is_opaque;           /* there is more, or too much */
};

void memory_prepare(void);

/* Every thread is parked. */
struct memory memory_read(struct lookout *lookout);

/* Adds the thread-local variables of the thread whose `local` is at `anchor`, and gives those of
 * libc, such as errno. */
uint64_t memory_read_thread(struct memory *memory, uintptr_t anchor, struct lookout *lookout);

#endif
