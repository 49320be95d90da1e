/* Where the rest of the runtime calls serial mode. Only if MODE_SERIAL is set. */
#ifndef LIBRR_RUNTIME_SERIAL_HOOKS_H
#define LIBRR_RUNTIME_SERIAL_HOOKS_H

#include "runtime/serial/serial.h"
#include "runtime/serial/strategy.h"

/* The runtime has started. Under a search this is where the program is forked, so it returns once
 * for each run. The caller is muted. */
void serial_start(void);

/* Nobody reads the names of a run that is only one of many. This one holds in any mode. */
static inline bool serial_omits_names(void) {
  return runtime.channel->serial.server.wanted && !runtime.channel->serial.plan.narrated;
}

/* A thread's life. Its creator announces it before letting it go, and may lose the turn after. */
void serial_announce(struct thread *child, uintptr_t routine);
void serial_after_creation(void);
void serial_enter(struct thread *self);
void serial_exit(struct thread *self);

/* The parts of a step. Arriving returns with the turn and, unless it is a replay, leaves in
 * runner.outcome how the wait ended. */
void serial_arrive(struct thread *self, const struct step *step);
void serial_settle(struct thread *self, const struct event *event);
void serial_leave(struct thread *self);
uint64_t serial_choose(struct thread *self, uint64_t count);

void serial_mark(struct thread *self, enum mark mark);

/* In a replay: passes the switches that are next in the feed; gives up the turn for good. */
void serial_follow_switches(struct thread *self);
void serial_give_up_turn(struct thread *self);

#endif
