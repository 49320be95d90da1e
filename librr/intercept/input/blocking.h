/* Waiting in the kernel, in a way that cancellation and serial mode can follow. */
#ifndef LIBRR_INTERCEPT_INPUT_BLOCKING_H
#define LIBRR_INTERCEPT_INPUT_BLOCKING_H

#include <poll.h>
#include <signal.h>

#include "intercept/cancel.h"
#include "intercept/input/input.h"

/* Before a call that may block on these descriptors, outside any step. In serial mode other threads
 * run until it would not: then this returns true, and the call must not wait any more. `timeout`
 * may be NULL. A replay makes the same calls. */
bool blocking_make_way(struct pollfd *descriptors, nfds_t count, const struct timespec *timeout);

/* Waits as a blocking read or write of the descriptor would, and returns 0, -EINTR, or -EAGAIN
 * after a socket's timeout. A replay returns 0 at once. */
int blocking_await(int descriptor, short events);

/* A wait of the replay's own for the outside world, which nothing interrupts. A negative timeout
 * has no end. Returns whether the descriptor is ready. */
bool blocking_linger(int descriptor, short events, int64_t nanoseconds);

bool descriptor_blocks(int descriptor);

#endif
