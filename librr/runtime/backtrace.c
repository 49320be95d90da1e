#include "runtime/backtrace.h"

#include <dlfcn.h>
#include <errno.h>
#include <libunwind.h>

#include "runtime/modules.h"
#include "runtime/thread.h"

static __typeof__(&unw_backtrace) unwind;

/* Loaded now, since a crash is no time for dlopen, but not called until the run is over, since it
 * opens a pipe and trusts the program to leave that alone. RTLD_LOCAL keeps its _Unwind_ functions
 * from replacing libgcc's, which would make pthread_exit skip C++ destructors. */
void backtrace_load(void) {
  void *library = dlopen("libunwind.so.8", RTLD_NOW | RTLD_LOCAL);
  if (library) unwind = (__typeof__(unwind))dlsym(library, "unw_backtrace");
  if (!unwind) dlerror(); /* the program must not find our failure there */
}

void backtrace_publish(uintptr_t interrupted) {
  enum { HANDLER_FRAMES = 16 };
  struct slot *slot = local.slot;
  const int error = errno;
  struct thread *self = thread_mute();
  local.slot = NULL; /* libunwind takes locks, and those waits must not overwrite this one */

  void *frames[CHANNEL_FRAMES + HANDLER_FRAMES];
  const int count = unwind ? unwind(frames, CHANNEL_FRAMES + HANDLER_FRAMES) : 0;
  int next = 0;
  uint32_t kept = 0;
  if (interrupted) {
    /* libunwind's fast path gives an interrupted instruction as it is, its slow path less one. */
    while (next < count && interrupted - (uintptr_t)frames[next++] > 1) continue;
    slot->frames[kept++] = interrupted + 1;
  }
  while (next < count && kept < CHANNEL_FRAMES) slot->frames[kept++] = (uintptr_t)frames[next++];
  for (uint32_t i = 0; i < kept; i++) modules_find(slot->frames[i] - 1);
  slot->frame_count = kept;

  local.slot = slot;
  thread_unmute(self);
  errno = error;
  store_release(&slot->stack_wanted, 0);
  channel_ring_bell(runtime.channel);
}
