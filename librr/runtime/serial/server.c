#include "runtime/serial/server.h"

#include <errno.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/single_threaded.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime/fault.h"
#include "runtime/real.h"
#include "runtime/serial/scheduler.h"

static void become_the_program(void) {
  SYSCALL(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL);
  runtime.process = (int32_t)SYSCALL(SYS_getpid);
  local.slot->tid = runtime.process;
  store_release(&runtime.channel->process, runtime.process);
}

/* As wait4 would give it, but the run stays a zombie. */
static int await_end(pid_t child) {
  siginfo_t info = {0};
  while (SYSCALL(SYS_waitid, P_PID, child, &info, WEXITED | WNOWAIT, NULL) == -EINTR) continue;
  return info.si_code == CLD_EXITED ? W_EXITCODE(info.si_status, 0) : info.si_status;
}

/* A process can be reaped while its last thread is still removing its entries from /proc. The
 * kernel then spins until that thread is done, which on the same core may be never. */
static void reap_later(pid_t child, uint32_t served) {
  enum { DELAY = 4 }; /* runs */
  static pid_t zombies[DELAY];
  pid_t *oldest = &zombies[served % DELAY];
  if (*oldest) SYSCALL(SYS_wait4, *oldest, NULL, 0, NULL);
  *oldest = child;
}

void server_serve(void) {
  struct channel *channel = runtime.channel;
  struct serial_server *server = &channel->serial.server;
  if (!server->wanted || channel->images != 1) return;
  SYSCALL(SYS_setpgid, 0, 0); /* so that the launcher can end what runs leave behind */
  SYSCALL(SYS_prlimit64, 0, RLIMIT_CORE, &(struct rlimit){0}, NULL);
  if (!__libc_single_threaded) return;
  store_release(&server->ready, true);
  for (uint32_t served = 0;; store_release(&server->finished, ++served)) {
    channel_ring_bell(channel);
    while (load_acquire(&server->requested) == served)
      futex_wait_until(&server->requested, served, NULL);
    const pid_t child = REAL(_Fork)(); /* no atfork handler runs: nobody knows of this fork */
    if (child == 0) break;
    if (child < 0) fault_give_up("the program cannot be forked for another run");
    store_release(&server->child, child);
    server->status = await_end(child);
    reap_later(child, served);
  }
  become_the_program();
}
