/* Serial mode: one thread runs at a time, and time is virtual.
 *
 * Every step of runtime/seam.h is already a scheduling point, with its readiness, deadline and
 * choice, so most wrappers need nothing from here. The calls below are for what is no step. None
 * is an event, and all do nothing unless serial_is_on. Make them outside any step, and make the
 * same ones in a replay as in the recording: the trace places a switch by counting them. */
#ifndef LIBRR_RUNTIME_SERIAL_SERIAL_H
#define LIBRR_RUNTIME_SERIAL_SERIAL_H

#include <poll.h>

#include "runtime/seam.h"

static inline bool serial_is_on(void) {
  return unlikely(runtime.mode & MODE_SERIAL) && local.thread;
}

/* Gives the virtual time and true, or false if the real clock should be read. It is no point, and
 * may be called inside a step or while muted. Every deadline is taken to be in virtual time. */
bool serial_read_clock(clockid_t clock, struct timespec *time);

/* For a step whose call a recording makes before the event, and a replay after it. Call this before
 * that call: it passes the step's point there, so that no switch comes between the two. */
void serial_approach(struct step *step);

/* Lets other threads run until the deadline, in place of a real sleep. */
void serial_sleep(const struct deadline *deadline);

/* In place of sched_yield. */
void serial_yield(void);

/* Waits as seam_begin would, but holds no object and is no event: for a futex, say. Only
 * `is_ready`, `context`, `deadline` and `flags` count, and `object` as a mere address. `is_ready`
 * may read any memory. A replay gives OUTCOME_READY if it holds at the recorded place, and
 * otherwise OUTCOME_TIMED_OUT. */
enum outcome serial_wait(const struct step *step);

/* Before a call that may block on descriptors: lets other threads run until one is ready, or until
 * the deadline, which may be NULL. Make the real call afterwards, with no timeout. A pipe between
 * two threads stays deterministic this way. A replay does not look at the descriptors. */
enum outcome serial_poll(struct pollfd *descriptors, nfds_t count, const struct deadline *deadline);

/* Around any other call that may block in the kernel, such as waitpid. Without these, the launcher
 * notices after a few milliseconds. */
void serial_go_away(void);
void serial_come_back(void);

/* Ends the wait of the thread with this number, in a step or one of the calls above, with
 * `outcome`. Returns false if it is in none. Does nothing in a replay. */
bool serial_interrupt(uint32_t thread, enum outcome outcome);

/* A point at which a search may switch threads if it likes, such as before a free. The caller
 * should hold no lock that we cannot see. */
void serial_offer(void);

/* Before every instrumented access to memory, plain or atomic; `code` is its return address. A
 * search switches only at those that are `contested`, which a replay ignores. */
void serial_access(const void *address, enum access access, uintptr_t code, bool contested);

/* The program is pinned to one core. Around a call that counts cores or starts a process, these
 * give this thread back the cores that it would have had. They also work while muted. */
void serial_unpin(void);
void serial_pin(void);

/* What runs of one search tell each other. A lesson takes effect some runs later, never in this
 * one; outside a search it is dropped. An unknown key recalls 0. A run has room for SERIAL_LESSONS,
 * so do not repeat one. */
void serial_learn(uint64_t key, uint64_t value, enum merge merge);
uint64_t serial_recall(uint64_t key);

/* A key for code or a global that is the same in every run, wherever its module is loaded. */
uint64_t serial_place(uintptr_t address);

#endif
