/* Ordering every memory access of a program that was built with rrcc.
 *
 * The compiler calls a hook before each access and none after it, so an access cannot be locked.
 * Instead a thread gets the right to a line of memory, and keeps it until it is seen to have moved
 * on (shadow.h). A hook that finds the right in place only counts. One that does not takes it from
 * the holder (claim.c, revoke.c), and logs that alone: "before my access n, thread u was past its
 * access m" (ledger.c). A replay has no shadow: it counts, and waits where the log says
 * (retrace.c).
 *
 * An access is known to be over when its thread has started another hook or come to an event, or,
 * failing that, on the evidence in vigil.h.
 *
 * gcc copies a struct after two hooks, one for the write and one for the read, which look like any
 * other write and read of one size. So the second of such a pair always needs both rights. */
#ifndef LIBRR_RUNTIME_MEMORY_MEMORY_H
#define LIBRR_RUNTIME_MEMORY_MEMORY_H

#include "runtime/thread.h"

/* When a thread moves into its slot, also after exec, and before it gives the slot up. */
void memory_enter(struct thread *self);
void memory_leave(struct thread *self);

/* For a thread whose memory.active is set: before a step, and once that is an event. */
void memory_pause(struct thread *self);
void memory_resume(struct thread *self);

/* The slow path of every hook: see hook.h. */
void memory_miss(struct lane *lane, uintptr_t pc);

#endif
