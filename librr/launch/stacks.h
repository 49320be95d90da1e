/* Getting the threads' stacks from the runtime. */
#ifndef LIBRR_LAUNCH_STACKS_H
#define LIBRR_LAUNCH_STACKS_H

#include "launch/session.h"

/* Asks the threads, and waits a bounded time for their answers. A thread that is running is halted
 * for good, so the run must be over. */
void stacks_collect(struct session *session, struct slot *const *slots, size_t count);

/* Waits a bounded time for a stack that the thread is taking of its own accord. */
void stacks_await(const struct slot *slot);

/* The stack in a slot, without the runtime's own frames. */
struct stack stacks_read(struct session *session, const struct slot *slot);

/* The same for any return addresses. */
struct stack stacks_from_frames(struct session *session, const uint64_t *frames, uint32_t count);

#endif
