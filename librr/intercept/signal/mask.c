/* Signal masks and stacks. Programs often block every signal in their workers. A fault there would
 * then skip the runtime's crash handler, so those signals stay open behind the program's back. */
#include "intercept/handle.h"
#include "intercept/signal/signals.h"
#include "runtime/serial/serial.h"

uint64_t signals_kept_open(void) {
  const uint64_t faults = signal_bit(SIGSEGV) | signal_bit(SIGBUS) | signal_bit(SIGFPE) |
                          signal_bit(SIGILL) | signal_bit(SIGTRAP);
  const uint64_t probe = runtime.mode & MODE_SERIAL ? signal_bit(SERIAL_PROBE_SIGNAL) : 0;
  return (faults & ~signals_handled()) | signal_bit(CHANNEL_STACK_SIGNAL) | probe;
}

EXPORT int pthread_sigmask(int how, const sigset_t *set, sigset_t *old) {
  FORWARD_UNLESS(own_handle && own_handle->thread, pthread_sigmask, how, set, old);
  const uint64_t wanted = set ? signal_bits(set) : 0;
  sigset_t allowed, before;
  if (set) allowed = *set;
  if (set && how != SIG_UNBLOCK) allowed.__val[0] &= ~signals_kept_open();
  /* An event before opening and after closing: what was sent while blocked is so in a replay too.
   */
  if (set && how != SIG_BLOCK) signals_order_change();
  const int error = REAL(pthread_sigmask)(how, set ? &allowed : NULL, &before);
  if (error) return error;

  uint64_t blocked = signal_bits(&before) | (own_handle->blocked_signals & signals_kept_open());
  if (old) old->__val[0] = blocked;
  if (set && how == SIG_SETMASK) blocked = 0;
  blocked = how == SIG_UNBLOCK ? blocked & ~wanted : blocked | wanted;
  store_relaxed(&own_handle->blocked_signals, blocked);
  if (set && how != SIG_UNBLOCK) signals_order_change();
  return 0;
}

EXPORT int sigprocmask(int how, const sigset_t *set, sigset_t *old) {
  const int error = pthread_sigmask(how, set, old);
  if (error) errno = error;
  return error ? -1 : 0;
}

/* A recorded thread starts with a signal stack of the runtime's. The program does not see it, and
 * it comes back when the program takes its own away. */
EXPORT int sigaltstack(const stack_t *stack, stack_t *old) {
  static __thread void *ours;
  static __thread size_t our_size;
  FORWARD_UNLESS(local.slot, sigaltstack, stack, old);
  stack_t before;
  const bool disables = stack && stack->ss_flags & SS_DISABLE;
  if (REAL(sigaltstack)(stack, &before) != 0) return -1;
  if (!ours) ours = before.ss_sp, our_size = before.ss_size;
  if (disables) SYSCALL(SYS_sigaltstack, (&(stack_t){.ss_sp = ours, .ss_size = our_size}), NULL);
  if (old) *old = before.ss_sp == ours ? (stack_t){.ss_flags = SS_DISABLE} : before;
  return 0;
}
