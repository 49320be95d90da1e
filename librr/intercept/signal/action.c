/* The actions of signals. The kernel has our trampoline in place of each of the program's handlers,
 * and the runtime's crash handler in place of a crash's default action. The program sees neither.
 */
#include <setjmp.h>
#include <ucontext.h>

#include "intercept/cancel.h"
#include "intercept/input/ids.h"
#include "intercept/signal/signals.h"
#include "runtime/ending.h"
#include "runtime/parking.h"
#include "runtime/serial/probe.h"
#include "runtime/sleep.h"
#include "runtime/stepping.h"

typedef void (*handler_t)(int, siginfo_t *, void *); /* one that takes less ignores the rest */

__thread struct handling handling;

static struct action {
  union {
    handler_t handler;
    sighandler_t disposition;
  };
  int flags;
} actions[NSIG];

static uint64_t handled, caught_for_runtime;

uint64_t signals_handled(void) {
  return load_relaxed(&handled);
}

bool signals_are_handled(void) {
  const uint64_t synchronous = signal_bit(SIGSEGV) | signal_bit(SIGBUS) | signal_bit(SIGFPE) |
                               signal_bit(SIGILL) | signal_bit(SIGABRT) | signal_bit(SIGTRAP) |
                               signal_bit(SIGSYS) | signal_bit(SIGPIPE);
  return signals_handled() & ~synchronous;
}

static bool is_handler(sighandler_t disposition) {
  return disposition != SIG_DFL && disposition != SIG_IGN;
}

static bool is_probe(int signal) {
  return signal == SERIAL_PROBE_SIGNAL && runtime.mode & MODE_SERIAL;
}

static void trampoline(int signal, siginfo_t *info, void *context);

/* Turns what the kernel has into what the program set. */
static void disguise(struct sigaction *action, const struct action *theirs) {
  if (action->sa_sigaction == ending_handle_crash) *action = (struct sigaction){0};
  if (action->sa_sigaction != trampoline) return;
  action->sa_sigaction = theirs->handler;
  action->sa_flags = theirs->flags;
}

static int install(int signal, const struct sigaction *theirs) {
  struct sigaction ours = *theirs;
  const bool has_handler = is_handler(theirs->sa_handler);
  if (has_handler || load_relaxed(&caught_for_runtime) & signal_bit(signal)) {
    actions[signal].flags = theirs->sa_flags;
    store_release(&actions[signal].handler, theirs->sa_sigaction);
    ours.sa_sigaction = trampoline;
    ours.sa_flags |= SA_SIGINFO | (has_handler ? 0 : SA_RESTART);
    if (is_probe(signal))
      ours.sa_flags = (int)((unsigned)ours.sa_flags & ~SA_RESETHAND) | SA_ONSTACK;
  } else if (theirs->sa_handler == SIG_DFL && ending_is_crash_signal(signal)) {
    ours.sa_sigaction = ending_handle_crash;
    ours.sa_flags = SA_SIGINFO | SA_ONSTACK;
    sigfillset(&ours.sa_mask);
  }
  if (REAL(sigaction)(signal, &ours, NULL) != 0) return -1;
  if (has_handler) fetch_or(&handled, signal_bit(signal));
  if (!has_handler) fetch_and(&handled, ~signal_bit(signal));
  return 0;
}

EXPORT int sigaction(int signal, const struct sigaction *action, struct sigaction *old) {
  FORWARD_UNLESS(signal_is_valid(signal), sigaction, signal, action, old);
  struct sigaction before;
  if (REAL(sigaction)(signal, NULL, &before) != 0) return -1;
  disguise(&before, &actions[signal]);
  if (action && install(signal, action) != 0) return -1;
  if (old) *old = before;
  if (action) signals_order_change();
  return 0;
}

/* libc knows the flags that each of the older functions implies, so it sets the action first. */
static sighandler_t set_through(sighandler_t (*set)(int, sighandler_t), int signal,
                                sighandler_t disposition) {
  if (!runtime_takes_over() || !signal_is_valid(signal)) return set(signal, disposition);
  struct sigaction before = {.sa_handler = set(signal, disposition)}, now;
  if (before.sa_handler == SIG_ERR) return SIG_ERR;
  disguise(&before, &actions[signal]);
  if (disposition != SIG_HOLD && REAL(sigaction)(signal, NULL, &now) == 0) {
    now.sa_handler = disposition;
    install(signal, &now);
  }
  signals_order_change();
  return before.sa_handler;
}

#define SETS_DISPOSITION(name)                                 \
  EXPORT sighandler_t name(int number, sighandler_t handler) { \
    return set_through(REAL(name), number, handler);           \
  }

sighandler_t bsd_signal(int number, sighandler_t handler);

SETS_DISPOSITION(signal)
SETS_DISPOSITION(bsd_signal)
SETS_DISPOSITION(ssignal)
SETS_DISPOSITION(sysv_signal)
SETS_DISPOSITION(__sysv_signal)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
SETS_DISPOSITION(sigset)
#pragma GCC diagnostic pop

void signals_catch_for_runtime(int signal) {
  struct sigaction theirs;
  if (load_relaxed(&caught_for_runtime) & signal_bit(signal)) return;
  fetch_or(&caught_for_runtime, signal_bit(signal));
  if (sigaction(signal, NULL, &theirs) == 0) install(signal, &theirs);
}

/* Before the runtime's own constructor, from which a search starts its runs. */
__attribute__((constructor(101))) static void catch_probe(void) {
  if (runtime_takes_over() && is_probe(SERIAL_PROBE_SIGNAL))
    signals_catch_for_runtime(SERIAL_PROBE_SIGNAL);
}

bool signals_is_fatal(int signal) {
  const uint64_t harmless = signal_bit(SIGCHLD) | signal_bit(SIGCONT) | signal_bit(SIGURG) |
                            signal_bit(SIGWINCH) | signal_bit(SIGSTOP) | signal_bit(SIGTSTP) |
                            signal_bit(SIGTTIN) | signal_bit(SIGTTOU);
  struct sigaction action;
  return !(harmless & signal_bit(signal)) && REAL(sigaction)(signal, NULL, &action) == 0 &&
         action.sa_handler == SIG_DFL;
}

static void reset_if_used_up(int signal, int flags) {
  if ((unsigned)flags & SA_RESETHAND) install(signal, &(struct sigaction){.sa_handler = SIG_DFL});
}

static void run_muted(handler_t handler, siginfo_t *info, void *context) {
  runtime_note_gap(GAP_SIGNAL_HANDLER);
  struct await *await = local.await;
  if (!handling.depth++)
    handling.interrupted_sleep =
        load_relaxed(local.slot ? &local.slot->state : &local.state) > STATE_DROWSY;
  struct thread *self = thread_mute();
  local.await = NULL;
  handler(info->si_signo, info, context);
  local.await = await;
  thread_unmute(self);
  if (handling.depth) handling.depth--;
  handling.runs++;
}

static void trampoline(int signal, siginfo_t *info, void *context) {
  if (signal == CANCEL_SIGNAL && cancel_handle_signal(info, context)) return;
  if (stepping_takes(info, context)) return;
  const struct action action = {{load_acquire(&actions[signal].handler)}, actions[signal].flags};
  if (is_probe(signal) && probe_take(info, context)) return;
  if (signal == SERIAL_PROBE_SIGNAL && action.disposition == SIG_DFL) return; /* it is ignored */
  const bool from_launcher = signal == CHANNEL_STACK_SIGNAL && info->si_code <= 0 &&
                             runtime.channel && info->si_pid == runtime.channel->launcher;
  if (from_launcher || action.disposition == SIG_DFL) {
    ending_handle_crash(signal, info, context);
    return;
  }
  if (action.disposition == SIG_IGN) return;
  reset_if_used_up(signal, action.flags);

  const bool raised = handling.raised == signal;
  const bool faulted = info->si_code > 0 && ending_is_crash_signal(signal);
  const bool aborted = signal == SIGABRT && !raised && info->si_code == SI_TKILL &&
                       info->si_pid == runtime.process && !load_relaxed(&signals_sent_abort);
  if (raised) handling.raised = 0;
  const bool names_sender = (info->si_code <= 0 && info->si_code != SI_TIMER) || signal == SIGCHLD;
  const pid_t sender = info->si_pid;
  if (names_sender) info->si_pid = ids_to_recorded(sender);
  if (raised || faulted || aborted) {
    action.handler(signal, info, context);
  } else {
    run_muted(action.handler, info, context);
  }
  /* abort would go on to restore the default action, past our wrapper. */
  if (!aborted) return;
  info->si_pid = sender;
  ending_handle_crash(signal, info, context);
}

void signals_deliver(siginfo_t *info, uint64_t blocked) {
  struct sigaction action;
  if (sigaction(info->si_signo, NULL, &action) != 0 || !is_handler(action.sa_handler)) return;
  reset_if_used_up(info->si_signo, action.sa_flags);
  signals_mask(SIG_SETMASK, blocked | signal_bits(&action.sa_mask));
  ucontext_t context;
  getcontext(&context);
  action.sa_sigaction(info->si_signo, info, &context);
}

void signals_await_handler(void) {
  enum { TRIES = 1000 };
  if (!local.thread || !(runtime.mode & MODE_FOLLOW)) return;
  for (int try = 0; try < TRIES && load_relaxed(&handling.runs) == handling.known; try++)
    nap(MILLISECOND);
  if (load_relaxed(&handling.runs) != handling.known) handling.known++;
}

/* Whatever had muted the thread when the signal came is left behind as well. */
void signals_leave_handlers(void) {
  if (likely(!handling.depth)) return;
  handling.depth = 0;
  cancel_abandon_window();
  if (handling.interrupted_sleep) {
    uint32_t *state = local.slot ? &local.slot->state : &local.state;
    sleep_rouse(state);
    parking_abandon(state);
  }
  if (local.slot) thread_unmute(thread_even_if_muted());
}

#define LEAVES_HANDLERS(name)                  \
  EXPORT void name(jmp_buf place, int value) { \
    signals_leave_handlers();                  \
    REAL(name)(place, value);                  \
    __builtin_unreachable();                   \
  }

void __longjmp_chk(jmp_buf place, int value) __attribute__((noreturn));

LEAVES_HANDLERS(longjmp)
LEAVES_HANDLERS(_longjmp)
LEAVES_HANDLERS(siglongjmp)
LEAVES_HANDLERS(__longjmp_chk)
