/* The observer's part in the launcher's main loop. */
#ifndef LIBRR_LAUNCH_OBSERVER_INBOX_H
#define LIBRR_LAUNCH_OBSERVER_INBOX_H

#include "launch/observer.h"
#include "launch/session.h"

/* How much of the channel it needs; 0 for NULL. */
uint64_t inbox_size(const struct observer *observer);

/* Puts the wishes into the end of the channel. */
void inbox_install(struct session *session);

/* Hands on what has come. The `last` time, what a dying thread left unfinished is passed over. */
void inbox_pump(struct session *session, bool last);

#endif
