/* The launcher's part in ordering the memory accesses of a program built with rrcc. */
#ifndef LIBRR_LAUNCH_ACCESSES_H
#define LIBRR_LAUNCH_ACCESSES_H

#include "launch/session.h"

/* Tells threads whether the ones that they wait for are inside system calls. */
void accesses_answer(struct session *session);

/* Ends the drained stream of a thread that was cut off with how many accesses it had made, since a
 * replay must not let it make more. */
void accesses_close_stream(struct session *session, struct slot *slot);

#endif
