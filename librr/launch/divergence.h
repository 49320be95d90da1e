/* Ending a replay that is not faithful: where it left the trace or script, and the likely cause.
 * Each of these sets the verdict. */
#ifndef LIBRR_LAUNCH_DIVERGENCE_H
#define LIBRR_LAUNCH_DIVERGENCE_H

#include "launch/session.h"

/* The runtime found a wrong event, and left the facts in the channel. */
void divergence_of_fault(struct session *session);

/* The threads wait for turns that will not come. `why` completes "the replay diverged: ". */
void divergence_of_stall(struct session *session, const char *why);

/* A thread that was blocked when the recording ended does something else. */
void divergence_of_last_wait(struct session *session, struct slot *slot,
                             const struct thread_report *recorded);

/* The process is gone, with events left or with another ending than the recorded one. */
void divergence_of_ending(struct session *session);

#endif
