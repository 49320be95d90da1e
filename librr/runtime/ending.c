#include "runtime/ending.h"

#include <stdlib.h>

#include "runtime/backtrace.h"
#include "runtime/output.h"
#include "runtime/real.h"
#include "runtime/seam.h"
#include "runtime/sleep.h"
#include "runtime/stepping.h"

static const int crash_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS};

void ending_wait_for_others(void) {
  struct channel *channel = runtime.channel;
  if (!local.slot || !(runtime.mode & (MODE_FOLLOW | MODE_SCRIPT))) return;
  store_ordered(&channel->finishing, (uint32_t)(local.slot - channel->slots) + 1);
  for (;;) {
    /* The launcher clears the flag and then pokes, which also cuts short a sleep that is to come.
     */
    store_ordered(sleep_prepare(), STATE_DROWSY);
    if (!load_ordered(&channel->finishing)) break;
    channel_ring_bell(channel);
    sleep_as(STATE_FINISHING, NULL);
  }
  sleep_cancel();
}

/* Without us the first to end the process would have won at once. A replay leaves the choice to
 * the trace, where the others' streams just stop. */
static void let_only_the_first_through(void) {
  static uint32_t winner;
  uint32_t nobody = 0;
  if (!compare_exchange(&winner, &nobody, thread_identity()) && nobody != thread_identity())
    sleep_forever(STATE_TIMED);
}

void ending_announce(enum event_kind kind, int signal) {
  if (!runtime_is_supervised() || !local.thread) return;
  struct step step = {.kind = kind, .value = (uint64_t)signal};
  seam_begin(&step);
  let_only_the_first_through();
  seam_end(&step, ACCESS_NONE);
  thread_mute();
  ending_wait_for_others();
  output_close();
}

static void announce_exit(int status, void *unused) {
  (void)status, (void)unused;
  ending_announce(EVENT_EXIT, 0);
}

/* Registered before the loader's own handler, so it runs after every destructor. */
void ending_catch_exit(void) {
  on_exit(announce_exit, NULL);
}

bool ending_is_crash_signal(int signal) {
  for (size_t i = 0; i < sizeof crash_signals / sizeof *crash_signals; i++)
    if (crash_signals[i] == signal) return true;
  return false;
}

void ending_handle_crash(int signal, siginfo_t *info, void *context) {
  if (stepping_takes(info, context)) return;
  const bool sent_from_outside = info->si_code <= 0 && info->si_pid != runtime.process;
  if (runtime_is_supervised() && local.slot) {
    const bool asked = signal == CHANNEL_STACK_SIGNAL && info->si_pid == runtime.channel->launcher;
    if (!sent_from_outside && local.thread) {
      ending_announce(EVENT_CRASH, signal);
      runtime.channel->crash_logged = true;
    }
    backtrace_publish(context_pc(context));
    if (asked) sleep_forever(STATE_HALTED);
    store_release(&runtime.channel->crashed, (uint32_t)(local.slot - runtime.channel->slots) + 1);
  }
  /* Blocked until we return, so a core dump shows the crash and not this handler. */
  const struct sigaction fatal = {.sa_handler = SIG_DFL};
  REAL(sigaction)(signal, &fatal, NULL);
  SYSCALL(SYS_tgkill, SYSCALL(SYS_getpid), SYSCALL(SYS_gettid), signal);
}

void ending_catch_crashes(void) {
  struct sigaction ours = {.sa_sigaction = ending_handle_crash,
                           .sa_flags = SA_SIGINFO | SA_ONSTACK};
  sigfillset(&ours.sa_mask);
  for (size_t i = 0; i < sizeof crash_signals / sizeof *crash_signals; i++) {
    struct sigaction theirs;
    if (REAL(sigaction)(crash_signals[i], NULL, &theirs) == 0 && theirs.sa_handler == SIG_DFL)
      REAL(sigaction)(crash_signals[i], &ours, NULL);
  }
}
