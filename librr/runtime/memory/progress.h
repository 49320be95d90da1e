/* Waiting, in a replay, until another thread is past one of its accesses. */
#ifndef LIBRR_RUNTIME_MEMORY_PROGRESS_H
#define LIBRR_RUNTIME_MEMORY_PROGRESS_H

#include "runtime/memory/lane.h"

/* Once in each process. */
void progress_prepare(void);

/* From when its lane counts for it, until it has made its last access. */
void progress_enter(struct thread *self);
void progress_leave(struct thread *self);

/* `number` counts from the thread's first access. If it may be `away`, a vigil is kept. */
void progress_await(struct thread *self, uint32_t thread, uint64_t number, bool away);

/* Wakes those who wait for no more than this thread has done. A sleeper leaves the number of the
 * hook that it needs in `wanted`, and then zeroes `stop`. */
void progress_announce(struct thread *self);

#endif
