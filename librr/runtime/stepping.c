#include "runtime/stepping.h"

#include <errno.h>
#include <sys/auxv.h>

#include "runtime/ending.h"
#include "runtime/layover.h"
#include "runtime/modules.h"
#include "runtime/real.h"

enum { MOST_TRAPS = 1000000 };

/* Else the first one would go to the program, or to a debugger, or kill the process. */
static bool traps_come_to_us(void) {
  struct sigaction action;
  uint64_t blocked = 0;
  SYSCALL(SYS_rt_sigprocmask, SIG_BLOCK, NULL, &blocked, sizeof blocked);
  return !runtime.channel->debugged && !(blocked >> (SIGTRAP - 1) & 1) &&
         REAL(sigaction)(SIGTRAP, NULL, &action) == 0 && action.sa_sigaction == ending_handle_crash;
}

void stepping_start(struct thread *self, uint32_t layover) {
  if (!traps_come_to_us()) return;
  self->stepping = (struct stepping){.wanted = true, .trapping = true, .layover = layover};
  cpu_start_stepping();
}

static bool is_counted(uintptr_t module) {
  return module != modules_extent((uintptr_t)is_counted).start &&
         module != modules_extent((uintptr_t)__errno_location).start &&
         module != getauxval(AT_BASE) && module != getauxval(AT_SYSINFO_EHDR);
}

/* These may take the traps from us, or pass them on to a new thread or program. */
static bool would_lose_traps(long call) {
#ifdef SYS_fork
  if (call == SYS_fork || call == SYS_vfork) return true;
#endif
  return call == SYS_rt_sigprocmask || call == SYS_rt_sigaction || call == SYS_clone ||
         call == SYS_clone3 || call == SYS_execve || call == SYS_execveat;
}

/* Returns whether to trap again. */
static bool step(struct thread *self, const ucontext_t *context) {
  struct stepping *stepping = &self->stepping;
  struct pace_channel *shared = &runtime.channel->pace;
  const uintptr_t module = modules_extent(context_pc(context)).start; /* none after a wild call */
  if (!stepping->wanted || ++stepping->traps == MOST_TRAPS || !module ||
      would_lose_traps(context_next_syscall(context)))
    return false;
  fetch_add(&shared->traps, 1);
  /* A thread that is muted or prints is on an errand of the runtime's, and may hold its locks. */
  if (!local.thread || self->slot->printing || !is_counted(module)) return true;
  store_relaxed(&shared->instructions, ++stepping->instructions);
  if (stepping->instructions < runtime.channel->layovers.items[stepping->layover].instruction)
    return true;
  pace_end_stretch(self);
  layover_wait(stepping->layover);
  return false;
}

bool stepping_takes(const siginfo_t *info, ucontext_t *context) {
  struct thread *self = thread_even_if_muted();
  if (info->si_signo != SIGTRAP || info->si_code != TRAP_TRACE || !self || !self->stepping.trapping)
    return false;
  const int error = errno;
  if (!step(self, context)) {
    self->stepping.trapping = false;
    context_stop_stepping(context);
  }
  errno = error;
  return true;
}
