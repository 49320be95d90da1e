/* Telling a thread that gets somewhere from one that only polls. One that polls gives way, and
 * time hurries until something changes. None of this depends on the strategy, so that a schedule
 * means the same under each. */
#ifndef LIBRR_RUNTIME_SERIAL_POLLING_H
#define LIBRR_RUNTIME_SERIAL_POLLING_H

#include "runtime/serial/runner.h"

/* At a point that is not optional: sets `gives_way`, and moves time on. */
void polling_arrive(struct runner *self);

/* Around a step: the thread has the turn and is about to make it; it has made `self->event`. */
void polling_before_step(struct runner *self);
void polling_after_step(struct runner *self);

/* Something happened that a thread which polls might see. */
void polling_note_change(void);

/* RR_AWAIT starts its first try, or has failed one. The second returns whether the try had steps.
 */
void polling_begin_tries(struct runner *self);
bool polling_fail_try(struct runner *self);

/* The thread was found in a loop that changes nothing. */
void polling_note_spin(struct runner *self);

/* Returns whether the thread must give way before this access to memory. */
bool polling_note_access(struct runner *self, const void *address, enum access access);

/* How many tries in a row were in vain, with no change since. */
uint32_t polling_vain_tries(const struct runner *runner);

/* The same for tries that may write, as long as each reads and writes what the one before did. Two
 * loops can overwrite each other for ever. */
uint32_t polling_same_tries(const struct runner *runner);

enum {
  VAIN_TRIES_TO_SKIP_TIME = 2,
  VAIN_TRIES_TO_LIVELOCK = 128,  /* two would do, if conditions depended only on what we see */
  SAME_TRIES_TO_LIVELOCK = 4096, /* a rare interleaving of two tries might still end them */
};

#endif
