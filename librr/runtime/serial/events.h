/* Switches in a trace. A thread logs TURN when it gets the turn, so the versions of BUILTIN_TURN
 * give the total order. It lost the turn just before the event that follows, unless a PAUSE says
 * that it was at a point that is no event. */
#ifndef LIBRR_RUNTIME_SERIAL_EVENTS_H
#define LIBRR_RUNTIME_SERIAL_EVENTS_H

#include "runtime/thread.h"

static inline bool is_replay(void) {
  return runtime.mode & MODE_FOLLOW;
}

/* The value of a TURN: the thread before did not give it up, but was stuck in the kernel. */
enum { TURN_SEIZED = 1 };

enum pause_cause {
  PAUSE_AT_POINT = 1, /* at the next point that is no event */
  PAUSE_IN_SPIN,      /* before that, in a loop that changed nothing */
  PAUSE_IN_LOOP,      /* before that, in a short loop near `code` that ran for too long */
  PAUSE_ANYWHERE,     /* before that, having run for too long */
};

enum { PAUSE_CODE_SHIFT = 4, PAUSE_CODE_MASK = 0xfff, PAUSE_POINTS_SHIFT = 16 };

/* Only the place of `code` within its page is kept: address randomisation leaves that alone. */
static inline uint64_t pause_value(const struct thread *self, enum pause_cause cause,
                                   uintptr_t code) {
  return self->runner.quiet_points << PAUSE_POINTS_SHIFT |
         (code & PAUSE_CODE_MASK) << PAUSE_CODE_SHIFT | cause;
}

static inline enum pause_cause pause_cause(uint64_t value) {
  return value & ((1 << PAUSE_CODE_SHIFT) - 1);
}

/* In a replay: whether the next event is a PAUSE for a spin in the stretch that is running. */
static inline bool pause_awaits_probe(const struct thread *self) {
  const struct event *next = &self->feed.next;
  return next->kind == EVENT_PAUSE && pause_cause(next->value) != PAUSE_AT_POINT &&
         next->value >> PAUSE_POINTS_SHIFT == self->runner.quiet_points;
}

/* In a replay: at a point that is no event. A thread that `goes_away` does not wait for the turn.
 */
void replay_pass_quiet_point(struct thread *self, bool goes_away);

/* In a replay: gives up the turn as recorded, and waits for the next one. */
void replay_switch(struct thread *self);

/* In a replay: the thread goes back to the program's code. */
void replay_resume(struct thread *self);

#endif
