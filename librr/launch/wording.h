/* Events as phrases in the launcher's messages. Both print no line break. */
#ifndef LIBRR_LAUNCH_WORDING_H
#define LIBRR_LAUNCH_WORDING_H

#include "launch/session.h"

/* What the trace or script demands: "lock mutex m, Write(1,4,0)". */
void wording_expected(struct session *session, uint32_t thread, const struct event *event);

/* What a thread did or tried: "read variable turn". */
void wording_attempt(struct session *session, const struct attempt *attempt);

#endif
