#include "runtime/runtime.h"

#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/shm.h>

#include "runtime/backtrace.h"
#include "runtime/ending.h"
#include "runtime/environment.h"
#include "runtime/fault.h"
#include "runtime/modules.h"
#include "runtime/observe/observe.h"
#include "runtime/parking.h"
#include "runtime/real.h"
#include "runtime/serial/exhaustive/hooks.h"
#include "runtime/serial/hooks.h"
#include "runtime/thread.h"

struct runtime runtime;

#define PRIVATE_MEMORY_ADDRESS (ARCH_QUIET_ADDRESS + (UINT64_C(1) << 40))

void *runtime_map(size_t size) {
  enum { GRAIN = 1 << 16 }; /* a multiple of every page size */
  static uint64_t mapped;
  size = (size + GRAIN - 1) / GRAIN * GRAIN;
  const long memory =
      SYSCALL(SYS_mmap, PRIVATE_MEMORY_ADDRESS + fetch_add(&mapped, size), size,
              PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (syscall_failed(memory)) fault_give_up("the runtime is out of memory");
  return (void *)memory;
}

void runtime_note_gap(enum gap gap) {
  const uint64_t bit = UINT64_C(1) << gap;
  if (runtime.channel && !(load_relaxed(&runtime.channel->gaps) & bit))
    fetch_or(&runtime.channel->gaps, bit);
}

bool runtime_is_supervised(void) {
  return runtime.phase == PHASE_ATTACHED && SYSCALL(SYS_getpid) == runtime.process;
}

static uint32_t count_cores(void) {
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  if (syscall_failed(SYSCALL(SYS_sched_getaffinity, 0, sizeof allowed, &allowed)))
    return CPU_SETSIZE;
  return (uint32_t)CPU_COUNT(&allowed);
}

static struct channel *find_channel(void) {
  const long id = environment_channel_id();
  if (id < 0) return NULL;
  long address = SYSCALL(SYS_shmat, id, ARCH_QUIET_ADDRESS, 0);
  if (syscall_failed(address)) address = SYSCALL(SYS_shmat, id, NULL, 0);
  if (syscall_failed(address)) return NULL;
  struct channel *channel = (struct channel *)address;
  int32_t owner = 0;
  if (channel->layout == CHANNEL_LAYOUT &&
      (compare_exchange(&channel->process, &owner, runtime.process) || owner == runtime.process)) {
    SYSCALL(SYS_madvise, channel, channel->size, MADV_DONTDUMP);
    return channel;
  }
  SYSCALL(SYS_shmdt, channel);
  return NULL;
}

/* It first runs before main, when there is one thread, or from within that call. */
void runtime_start(void) {
  if (runtime.phase != PHASE_UNSTARTED || !environment_is_ready()) return;
  runtime.process = (int32_t)SYSCALL(SYS_getpid);
  runtime.cores = count_cores();
  runtime.channel = find_channel();
  runtime.phase = runtime.channel ? PHASE_ATTACHED : PHASE_ALONE;
  if (!runtime.channel) return;
  runtime.mode = runtime.channel->mode;
  if (runtime.channel->debugged) runtime.cores = 1;
  if (SYSCALL(SYS_getppid) == runtime.channel->launcher)
    SYSCALL(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL); /* exec from a later thread loses it */
  modules_publish();
  observe_start();
  thread_adopt_main();
  ending_catch_crashes();
}

void runtime_detach(void) {
  parking_forget_all();
  runtime.forks++;
  if (runtime.phase != PHASE_ATTACHED) return;
  serial_unpin();
  thread_disown();
  observe_stop();
  SYSCALL(SYS_shmdt, runtime.channel);
  runtime.channel = NULL;
  runtime.mode = 0;
  runtime.phase = PHASE_FORKED;
}

/* The part of starting that is unsafe inside an arbitrary wrapper, because it enters libc. */
__attribute__((constructor)) static void finish_starting(void) {
  if (!runtime_takes_over()) return;
  struct thread *self = thread_mute();
  real_find_all();
  environment_hide_runtime();
  if (!runtime.channel->serial.server.omits_stacks) backtrace_load();
  ending_catch_exit();
  if (runtime.mode & MODE_SERIAL) serial_start();
  thread_unmute(self);
  exhaustive_before_return();
}
