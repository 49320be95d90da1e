/* Saying where the threads were when a run crashed or was ended, to the user and to the trace. */
#ifndef LIBRR_LAUNCH_REPORTS_H
#define LIBRR_LAUNCH_REPORTS_H

#include "launch/session.h"

/* Ends the run as `kind`, with a report of every live thread. */
void reports_end_stuck(struct session *session, enum ending_kind kind);

/* Once the process is gone. */
void reports_crash(struct session *session);

/* What the recording said about a thread at its end, or NULL. */
const struct thread_report *reports_recorded(const struct session *session, uint32_t thread);

#endif
