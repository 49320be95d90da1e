/* Takes a thread to a layover inside a stretch, with a trap after each instruction. That is slow,
 * so it is a replay's last resort. It counts only the instructions that are the same in every
 * replay: not the runtime's, nor those of libc and the loader, which the runtime calls too.
 *
 * Where it cannot go on, the thread just runs past the layover, and the replay may diverge. */
#ifndef LIBRR_RUNTIME_STEPPING_H
#define LIBRR_RUNTIME_STEPPING_H

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>

struct stepping {
  volatile bool wanted, trapping; /* only a trap turns traps off, so the second lasts longer */
  uint32_t layover, instructions, traps;
};

struct thread;

void stepping_start(struct thread *self, uint32_t layover);

/* In a signal handler. Returns whether the signal was one of these traps. */
bool stepping_takes(const siginfo_t *info, ucontext_t *context);

#endif
