/* Moving events between the threads' rings and the trace files. */
#ifndef LIBRR_LAUNCH_STREAMS_H
#define LIBRR_LAUNCH_STREAMS_H

#include "launch/session.h"

void streams_open(struct session *session);

/* Feeds every thread, drains those with a fair amount or else `all`, and frees ended slots. */
void streams_pump(struct session *session, bool all);

/* Once the process is gone. */
void streams_drain_last(struct session *session);

/* Whether a thread has recorded events left; whether no live thread but one has; and whether every
 * recorded event has been followed. */
bool streams_is_behind(const struct session *session, const struct slot *slot);
bool streams_others_caught_up(const struct session *session, const struct slot *except);
bool streams_all_caught_up(const struct session *session);

uint64_t streams_events_followed(const struct session *session);

/* A number that changes as long as the replay advances. */
uint64_t streams_progress(const struct session *session);

#endif
