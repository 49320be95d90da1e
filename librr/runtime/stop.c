#include "runtime/stop.h"

#include <signal.h>

extern HIDDEN const char runtime_first_byte[] __asm__("__ehdr_start");

/* With these two, the commands that gdb is given tell our frames from the program's. */
EXPORT const void *const rr_code_start_ = runtime_first_byte;
EXPORT const void *const rr_code_end_ = &runtime;

static bool others_are_at_rest(const struct thread *self) {
  const struct channel *channel = runtime.channel;
  for (uint32_t i = 0; i < load_acquire(&channel->slots_used); i++) {
    const struct slot *slot = &channel->slots[i];
    if (slot != self->slot && load_acquire(&channel->slot_use[i]) == SLOT_LIVE &&
        (load_acquire(&slot->state) & ~(uint32_t)STATE_POKED) <= STATE_DROWSY)
      return false;
  }
  return true;
}

/* The others go as far as they can without this event, so that each stop shows the same state. */
static void let_others_settle(const struct thread *self) {
  enum { PATIENCE = 500, QUIET_LOOKS = 3 };
  for (int naps = 0, quiet = 0; naps < PATIENCE && quiet < QUIET_LOOKS; naps++) {
    quiet = others_are_at_rest(self) ? quiet + 1 : 0;
    nap(MILLISECOND);
  }
}

void stop_if_wanted(const struct thread *self, enum event_kind kind) {
  struct channel *channel = runtime.channel;
  if (self->number != channel->stop_thread || self->events + 1 != channel->stop_event ||
      !event_is_numbered(kind))
    return;
  channel->stop_event = 0;
  let_others_settle(self);
  const uint64_t trap = UINT64_C(1) << (SIGTRAP - 1);
  uint64_t mask = 0;
  SYSCALL(SYS_rt_sigprocmask, SIG_UNBLOCK, &trap, &mask, sizeof mask);
  SYSCALL(SYS_tgkill, runtime.process, self->slot->tid, SIGTRAP);
  SYSCALL(SYS_rt_sigprocmask, SIG_SETMASK, &mask, NULL, sizeof mask);
}
