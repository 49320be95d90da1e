/* What poll, select and epoll share. Their results are inputs. */
#ifndef LIBRR_INTERCEPT_INPUT_POLL_H
#define LIBRR_INTERCEPT_INPUT_POLL_H

#include <stdbool.h>
#include <time.h>

/* After a descriptor was reported with these events: in a replay, waits until that is true. */
void poll_note_ready(int descriptor, short events);

/* A wait that ends with nothing ready is like a sleep: it is a query, so that a loop which waits
 * for an atomic this way replays. A replay asks first, with `timeout` as the program gave it;
 * if this returns true, the wait has timed out. A recording tells afterwards, and if that returns
 * true there is nothing more to log. */
bool poll_replay_timeout(const struct timespec *timeout);
bool poll_record_timeout(int result);

/* NULL for a negative count of milliseconds. */
const struct timespec *poll_timeout(int milliseconds, struct timespec *room);

#endif
