/* What the program's modules and objects are called: from the runtime's notes to the trace, and
 * in a replay, against the trace. */
#ifndef LIBRR_LAUNCH_NAMES_H
#define LIBRR_LAUNCH_NAMES_H

#include "launch/session.h"

/* Takes in new modules and notes, and answers those that ask. The `last` time, a note that a dying
 * thread left unfinished is passed over. */
void names_pump(struct session *session, bool last);

/* The module that holds an address, or NULL. */
const struct channel_module *names_module_at(const struct session *session, uint64_t address);

/* The name of the object in an attempt, which the caller frees, or NULL. */
char *names_of_attempt(struct session *session, const struct attempt *attempt);

void names_free(struct session *session);

#endif
