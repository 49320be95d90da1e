/* How a thread sleeps and is woken, and how it tells the launcher why.
 *
 * A sleeper calls sleep_prepare, makes its state word known to whoever will wake it, and calls
 * sleep_as. A wake that comes in between is not lost: it resets the word, and sleep_as returns at
 * once. Any sleep may end early, so callers loop. */
#ifndef LIBRR_RUNTIME_SLEEP_H
#define LIBRR_RUNTIME_SLEEP_H

#include "runtime/thread.h"

/* Returns this thread's state word. */
uint32_t *sleep_prepare(void);
void sleep_cancel(void);

/* Returns 0, -EINTR or -ETIMEDOUT. */
long sleep_as(enum state state, const struct deadline *deadline);
long sleep_for(uint64_t nanoseconds);

/* Marks a thread as running. If this returns true, futex_wake must follow, and may do so after the
 * word is gone. */
bool sleep_rouse(uint32_t *state);

void sleep_forever(enum state state) __attribute__((noreturn));

/* How many turns of cpu_relax are worth spending on a wait before sleeping: few once threads
 * outnumber cores, since the one that we wait for may need this core. */
uint32_t sleep_spin_budget(uint32_t when_cores_are_spare);
void sleep_count_awake(int change);

/* Offers the core to others a few times, and returns whether that brought `done` about. For a wait
 * that should be short: a sleep may leave a core idle, and waking one costs as much as ten yields.
 */
bool sleep_yield_for(bool (*done)(const void *context), const void *context);

/* Monotonic nanoseconds, which are no input of the program's. */
uint64_t sleep_clock(void);

/* For the wait-for table. */
void sleep_describe(enum event_kind kind, uint32_t object, const void *address);

/* For a thread that polls: it saw the same as last time; it has stopped polling in vain. */
void sleep_note_idle_try(enum polling polling);
void sleep_end_idling(void);

/* Waits for the launcher to drain, feed or answer: until `done` is true. */
void sleep_until_served(struct slot *slot, bool (*done)(const struct slot *));
void sleep_until_launcher_caught_up(void);

#endif
