/* Sequences given as text, laid out in the channel for the runtime. */
#ifndef LIBRR_LAUNCH_SCRIPTS_H
#define LIBRR_LAUNCH_SCRIPTS_H

#include "launch/session.h"

uint64_t scripts_size(const struct sequences *sequences);
void scripts_install(struct session *session);

/* An object got a name. Returns the index plus one of the script that it must follow, or 0. */
uint32_t scripts_bind(struct session *session, uint32_t object, const char *name);

/* The sequence that an object follows, or NULL. */
const struct sequence *scripts_sequence_of(const struct session *session, uint32_t object);

bool scripts_are_finished(struct session *session);

/* Says, for each sequence that is not finished, which event is missing. */
void scripts_report_unfinished(struct session *session);

void scripts_free(struct session *session);

#endif
