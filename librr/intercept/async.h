/* The threads of std::async. A future joins its thread in the first call that has to wait, or else
 * in get or its destructor. So a timed wait joins or not, as the task happens to be done by then,
 * which an atomic decides.
 *
 * We therefore take the joining over. The future is given an alias in place of the thread's id,
 * which only it ever sees, and keeps that until its destructor. Each call waits for the thread's
 * end with no event, and the join itself is made where the trace has it. */
#ifndef LIBRR_INTERCEPT_ASYNC_H
#define LIBRR_INTERCEPT_ASYNC_H

#include "intercept/handle.h"

/* For a thread that was created, but has not started: the id that its creator is to get. */
pthread_t async_id_for(struct handle *thread);

/* At a clock reading, and before a timed sleep on a future. */
void async_note_timed_wait(void);

/* Returns false unless `once` is the flag under which a future joins. Else it has waited. */
bool async_wait(const pthread_once_t *once);

/* A real id is the address of something aligned. */
static inline bool async_is_alias(pthread_t id) {
  return id & 1;
}

/* In place of pthread_join, for the future's destructor. */
int async_end(pthread_t alias);

#endif
