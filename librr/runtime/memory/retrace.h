/* The slow path of a replay: a thread makes its recorded number of accesses between two events, and
 * waits for others where it did in the recording.
 *
 * The event that counts a run of accesses stays the feed's next until the hook of the last of them,
 * so a step that comes too early does not fit, and is a divergence like any other. */
#ifndef LIBRR_RUNTIME_MEMORY_RETRACE_H
#define LIBRR_RUNTIME_MEMORY_RETRACE_H

#include "runtime/memory/lane.h"

/* For the hook that the lane has started. */
void retrace_access(struct thread *self, struct lane *lane);

/* The thread has come to a step; the step is an event. */
void retrace_pause(struct thread *self, struct lane *lane);
void retrace_resume(struct thread *self, struct lane *lane);

#endif
