/* The server forks one deputy, whose runs are processes of their own in the deputy's memory, which
 * it puts back after each. Once it cannot, it ends, and the server, which no run has touched, forks
 * the rest. A run cannot tell which of the two has started it. */
#include "runtime/serial/server.h"

#include <errno.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/single_threaded.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime/fault.h"
#include "runtime/real.h"
#include "runtime/serial/image.h"
#include "runtime/serial/offspring.h"
#include "runtime/serial/scheduler.h"

enum { REAPING_DELAY = 4 }; /* runs */

struct deputy {
  struct heritage heritage;
  ucontext_t context;
  _Alignas(16) uint8_t stack[OFFSPRING_STACK_BYTES];
};

static struct image *deputy_image;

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

/* Publishes a run's id and, once it has ended, its status. A process can be reaped while its last
 * thread is still removing its entries from /proc, if anyone has looked at those. The kernel then
 * spins until that thread is done, which on the same core can take many seconds. So it is reaped
 * some runs later. */
static void attend(struct serial_server *server, pid_t child, pid_t zombies[REAPING_DELAY]) {
  store_release(&server->child, child);
  server->status = await_end(child);
  pid_t *oldest = &zombies[server->finished % REAPING_DELAY];
  if (*oldest) SYSCALL(SYS_wait4, *oldest, NULL, 0, NULL);
  *oldest = child;
}

static void await_request(struct serial_server *server) {
  while (load_acquire(&server->requested) == server->finished)
    futex_wait_until(&server->requested, server->finished, NULL);
}

static void finish_request(struct channel *channel) {
  store_release(&channel->serial.server.finished, channel->serial.server.finished + 1);
  channel_ring_bell(channel);
}

/* The deputy's whole life. It reads no variable of the runtime while a run may be changing it. */
static void serve_in_place(void) {
  struct channel *channel = runtime.channel;
  struct serial_server *server = &channel->serial.server;
  struct image *image = deputy_image;
  struct deputy *deputy = image_room(image);
  pid_t zombies[REAPING_DELAY] = {0};
  for (bool is_clean = image_take(image); is_clean; finish_request(channel)) {
    await_request(server);
    const pid_t child = offspring_start(&deputy->heritage);
    if (child < 0) break;
    attend(server, child, zombies);
    /* A child of the run that has not yet called exec may still be in this memory. */
    is_clean = !(channel->gaps >> GAP_CHILD_PROCESS & 1) && image_restore(image);
  }
  SYSCALL(SYS_exit_group, 0);
}

/* Returns true in each run that the deputy starts, and false here once it has given up. */
static bool serve_through_deputy(const struct serial_server *server) {
  struct deputy *deputy = image_room(deputy_image);
  const pid_t process = REAL(_Fork)();
  if (process) {
    const bool died = process > 0 && await_end(process) != 0;
    if (died && server->child && server->finished != server->requested)
      SYSCALL(SYS_exit_group, 1); /* in the middle of a run, which the launcher reports */
    return false;
  }
  SYSCALL(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL);
  if (SYSCALL(SYS_getppid) != runtime.process || !offspring_prepare(&deputy->heritage))
    SYSCALL(SYS_exit_group, 0);
  getcontext(&deputy->context);
  sigfillset(&deputy->context.uc_sigmask); /* a handler would run in the memory of a run */
  deputy->context.uc_stack = (stack_t){.ss_sp = deputy->stack, .ss_size = sizeof deputy->stack};
  makecontext(&deputy->context, serve_in_place, 0);
  swapcontext(&deputy->heritage.context, &deputy->context);
  image_close_descriptors(deputy_image);
  return true;
}

/* Returns in each run. */
static void serve_by_forking(struct channel *channel) {
  pid_t zombies[REAPING_DELAY] = {0};
  for (;; finish_request(channel)) {
    await_request(&channel->serial.server);
    const pid_t child = REAL(_Fork)(); /* no atfork handler runs: nobody knows of this fork */
    if (child == 0) return;
    if (child < 0) fault_give_up("the program cannot be forked for another run");
    attend(&channel->serial.server, child, zombies);
  }
}

void server_serve(void) {
  struct channel *channel = runtime.channel;
  struct serial_server *server = &channel->serial.server;
  if (!server->wanted || channel->images != 1) return;
  SYSCALL(SYS_setpgid, 0, 0); /* so that the launcher can end what runs leave behind */
  SYSCALL(SYS_prlimit64, 0, RLIMIT_CORE, &(struct rlimit){0}, NULL);
  if (!__libc_single_threaded) return;
  deputy_image = image_new(sizeof(struct deputy));
  store_release(&server->ready, true);
  channel_ring_bell(channel);
  if (!serve_through_deputy(server)) serve_by_forking(channel);
  become_the_program();
}
