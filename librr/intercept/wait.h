/* Ways to wait and to wake that several primitives share. */
#ifndef LIBRR_INTERCEPT_WAIT_H
#define LIBRR_INTERCEPT_WAIT_H

#include "intercept/intercept.h"

/* Makes a wait into a try. */
#define EXPIRED_DEADLINE (&(const struct deadline){CLOCK_MONOTONIC, {.tv_sec = -1}})

/* A wait that is no event, because a replay may not come to it: whether it is made at all depends
 * on atomics that we do not see. The wait-for table and the serial scheduler see it like any other.
 * It returns with the object released. */
enum outcome wait_quietly(struct step *step);

/* As seam_peek, but NULL in a serial replay too. There the schedule repeats every atomic, so the
 * calls that they decide on need no guidance. */
const struct event *wait_peek(enum event_kind wanted);

/* In a replay, the thread's `next` event decides whether it waits quietly. If that one is of a
 * best-effort order, it may be a misfit that hides the real answer. These flags have the launcher
 * give that order up rather than let the wait stall, after which the caller should look again. */
uint32_t wait_flags_behind(const struct event *next);
uint32_t wait_relaxed_roles(void); /* changes when that happens */

/* The object to wait on for a word that has no room for one. Whoever changes what such a wait looks
 * at does so between the two calls below, or before them. Many words share an object. */
enum { WORD_OBJECTS = 64 };
uint32_t wait_index_of_word(const void *word);
struct object *wait_object_of_word(const void *word);
void wait_lock_word(const void *word);
void wait_unlock_word(const void *word);

/* Whether this is a signal handler that may have interrupted the runtime. It must then wait for no
 * object. To end a wait, it changes atomically what `is_ready` looks at, and calls wait_rouse. */
bool wait_is_unsafe(void);
void wait_rouse(const void *subject);

/* In the child of a fork. */
void wait_forget_holders(void);

#endif
