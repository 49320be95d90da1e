#include "runtime/serial/offspring.h"

#include <sched.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/rseq.h>
#include <sys/utsname.h>

#include "runtime/runtime.h"

enum { SMALLEST_RSEQ_AREA = 32 };

/* Before Linux 5.16, a crash also killed every other process that shared the memory. */
static bool crashes_are_contained(void) {
  struct utsname names = {0};
  SYSCALL(SYS_uname, &names);
  return strverscmp(names.release, "5.16") >= 0;
}

bool offspring_prepare(struct heritage *heritage) {
  return crashes_are_contained() &&
         SYSCALL(SYS_prctl, PR_GET_TID_ADDRESS, &heritage->thread_id) == 0 && heritage->thread_id &&
         SYSCALL(SYS_get_robust_list, 0, &heritage->robust_list, &heritage->robust_list_size) ==
             0 &&
         SYSCALL(SYS_sigaltstack, NULL, &heritage->signal_stack) == 0;
}

static int inherit(void *argument) {
  const struct heritage *heritage = argument;
  SYSCALL(SYS_set_robust_list, heritage->robust_list, heritage->robust_list_size);
  SYSCALL(SYS_sigaltstack, &heritage->signal_stack, NULL);
  if (__rseq_size)
    SYSCALL(SYS_rseq, (uint8_t *)__builtin_thread_pointer() + __rseq_offset,
            __rseq_size > SMALLEST_RSEQ_AREA ? __rseq_size : SMALLEST_RSEQ_AREA, 0, RSEQ_SIG);
  return setcontext(&heritage->context);
}

pid_t offspring_start(struct heritage *heritage) {
  return clone(inherit, heritage->first_stack + sizeof heritage->first_stack,
               CLONE_VM | CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID | SIGCHLD, heritage, NULL, NULL,
               heritage->thread_id);
}
