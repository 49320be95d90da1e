#include "intercept/output/sigpipe.h"

#include "intercept/intercept.h"

enum { KERNEL_MASK_BYTES = _NSIG / CHAR_BIT };

static sigset_t only_sigpipe(void) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGPIPE);
  return set;
}

sigset_t sigpipe_hold(void) {
  const sigset_t held = only_sigpipe();
  sigset_t before = held;
  SYSCALL(SYS_rt_sigprocmask, SIG_BLOCK, &held, &before, KERNEL_MASK_BYTES);
  return before;
}

void sigpipe_release(const sigset_t *before, bool broken) {
  const sigset_t held = only_sigpipe();
  if (broken) SYSCALL(SYS_rt_sigtimedwait, &held, NULL, &(struct timespec){0}, KERNEL_MASK_BYTES);
  SYSCALL(SYS_rt_sigprocmask, SIG_SETMASK, before, NULL, KERNEL_MASK_BYTES);
}

void sigpipe_raise(void) {
  SYSCALL(SYS_tgkill, runtime.process, SYSCALL(SYS_gettid), SIGPIPE);
}
