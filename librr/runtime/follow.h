/* Replay of a trace: each step must be the thread's next recorded event, and waits for its turn. */
#ifndef LIBRR_RUNTIME_FOLLOW_H
#define LIBRR_RUNTIME_FOLLOW_H

#include "runtime/seam.h"

void follow_arrive(struct thread *self, const struct step *step);
void follow_settle(struct thread *self, const struct attempt *actual);

/* Whether the order of this best-effort kind has been given up. */
static inline bool follow_is_relaxed(enum event_kind kind) {
  return load_relaxed(&runtime.channel->relaxed_roles) >> event_info(kind)->role & 1;
}

const struct event *follow_peek(struct thread *self, enum event_kind wanted);

/* Called for a thread that comes to another step when the trace has it cancelled. It returns
 * unless that cancellation was asynchronous. */
extern HIDDEN void (*follow_overdue_cancellation)(void);

/* The thread is about to access memory: drops the best-effort events in the way, or diverges. */
void follow_skip_to_accesses(struct thread *self);

/* The recording ended before this thread got through `step`, so it stays here for good. */
void follow_stop_at_end(struct thread *self, const struct step *step) __attribute__((noreturn));

#endif
