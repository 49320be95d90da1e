/* What the wrappers of signals share, and what other wrappers need to know about handlers.
 *
 * A handler is synchronous if the thread called for it at a place of its own choosing: by a fault,
 * raise, pause or sigsuspend. What it does is recorded like any other code. Every other handler may
 * have interrupted the runtime, and a replay cannot start it at the same instruction, so it runs
 * muted and is noted as a gap. */
#ifndef LIBRR_INTERCEPT_SIGNAL_SIGNALS_H
#define LIBRR_INTERCEPT_SIGNAL_SIGNALS_H

#include <signal.h>

#include "intercept/intercept.h"

struct handling {
  uint32_t depth;         /* of asynchronous handlers */
  bool interrupted_sleep; /* the outermost of those did */
  int raised;             /* the signal that this thread is sending to itself */
  uint32_t runs, known;   /* of asynchronous handlers, and how many a replay has waited for */
};
extern HIDDEN __thread struct handling handling;

/* Sets of signals are 64 bits, as the kernel has them. */
static inline uint64_t signal_bit(int signal) {
  return UINT64_C(1) << (signal - 1);
}

static inline bool signal_is_valid(int signal) {
  return signal > 0 && signal < NSIG;
}

static inline uint64_t signal_bits(const sigset_t *set) {
  return set->__val[0];
}

static inline uint64_t signals_mask(int how, uint64_t bits) {
  uint64_t before = 0;
  SYSCALL(SYS_rt_sigprocmask, how, &bits, &before, sizeof bits);
  return before;
}

static inline bool signals_in_handler(void) {
  return handling.depth;
}

/* The signals that the program has a handler for, and whether any of those can come from outside.
 */
uint64_t signals_handled(void);
bool signals_are_handled(void);

/* The signals that the runtime needs, and so never blocks. */
uint64_t signals_kept_open(void);

/* Whether the signal's action is to end the process, with no handler of ours or the program's. */
bool signals_is_fatal(int signal);

/* Runs the program's handler here and now, with `blocked` and the handler's own mask blocked. */
void signals_deliver(siginfo_t *info, uint64_t blocked);

/* For a replay that returns a recorded EINTR: gives the handler that caused it some time to run. */
void signals_await_handler(void);

/* The thread does not return from the handlers that it is in, if any. */
void signals_leave_handlers(void);

/* From now on the runtime sees this signal first, whatever the program's action. */
void signals_catch_for_runtime(int signal);

/* The thread has changed, or is about to change, what a signal does to it. This orders that change
 * among the signals that the program sends to itself. */
void signals_order_change(void);

/* The thread has read this signal from a signalfd. That follows its sending, and a replay, which
 * got the bytes from the trace, must not leave the real signal pending. */
void signals_note_read(int signal);

/* Waits, though not for ever, until the signals whose sending is an event have really been sent. */
void signals_await_senders(void);

/* Whether the program has sent itself SIGABRT, which is otherwise a call of abort. */
extern HIDDEN bool signals_sent_abort;

#endif
