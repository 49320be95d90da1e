/* The likely cause of a divergence, and its remedy. */
#ifndef LIBRR_LAUNCH_CAUSE_H
#define LIBRR_LAUNCH_CAUSE_H

#include "launch/session.h"

void cause_print(struct session *session);

/* Whether that is the program, its arguments or a file, and so no race. */
bool cause_is_known(const struct session *session);

/* Whether the replay runs other code, or with other arguments, than the recording did. */
bool cause_program_differs(const struct session *session);

#endif
