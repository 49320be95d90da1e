/* The turn, and who gets it next. There is no scheduling thread: the one that has the turn makes
 * the decision at each of its points, wakes the one that was picked, and sleeps. */
#ifndef LIBRR_RUNTIME_SERIAL_SCHEDULER_H
#define LIBRR_RUNTIME_SERIAL_SCHEDULER_H

#include "runtime/serial/strategy.h"

/* NULL until the runtime has started or a second thread has: so far there are no points. */
extern HIDDEN const struct strategy *strategy;

static inline struct serial_channel *serial_channel(void) {
  return &runtime.channel->serial;
}

/* NULL outside a search. */
static inline struct serial_tables *serial_tables(void) {
  const uint64_t offset = serial_channel()->tables_offset;
  return offset ? channel_at(runtime.channel, offset) : NULL;
}

/* Tells the launcher that the holder is alive. Only it calls this. */
static inline void scheduler_stamp(void) {
  store_relaxed(&serial_channel()->watch.stamp, serial_channel()->watch.stamp + 1);
}

static inline void scheduler_show_holder(const struct runner *runner) {
  scheduler_stamp();
  store_release(&serial_channel()->watch.holder,
                (uint32_t)(runner->slot - runtime.channel->slots) + 1);
}

void scheduler_begin(void);
void scheduler_add(struct runner *parent, struct runner *runner);
void scheduler_remove(struct thread *self);
uint32_t scheduler_thread_count(void);

/* The runner says where the thread stands. Returns once it has been picked there. If it loses the
 * turn meanwhile, a `pause` other than 0 is logged as the value of a PAUSE event. */
void scheduler_pass(struct thread *self, uint64_t pause);

/* Waits for a first turn. */
void scheduler_await_turn(struct thread *self);

/* Gives the turn up, and does not wait for it. */
void scheduler_go_away(struct thread *self, uint64_t pause);

bool scheduler_interrupt(uint32_t thread, enum outcome outcome);

/* Whether another thread could run, now or at its deadline. */
bool scheduler_has_rival(const struct runner *self);

#endif
