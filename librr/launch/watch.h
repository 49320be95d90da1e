/* The verdict on a run: when it is over, and how it ended. */
#ifndef LIBRR_LAUNCH_WATCH_H
#define LIBRR_LAUNCH_WATCH_H

#include "launch/session.h"

/* One of these is called in each round of the main loop, by what the run has to follow. */
void watch_free_run(struct session *session);
void watch_serial_run(struct session *session);
void watch_script(struct session *session);
void watch_replay(struct session *session);

/* And one of these once the process has ended by itself, as session->ending says. */
void watch_script_ended(struct session *session);
void watch_replay_ended(struct session *session);

/* Lets the thread that waits to end the process, or to call exec, go on. */
void watch_release_finisher(struct session *session, uint32_t finishing);

#endif
