/* A thread's life in its lane, and which slow path its hooks take. */
#include "runtime/memory/memory.h"

#include <string.h>

#include "runtime/memory/blocks.h"
#include "runtime/memory/claim.h"
#include "runtime/memory/gate.h"
#include "runtime/memory/ledger.h"
#include "runtime/memory/progress.h"
#include "runtime/memory/retrace.h"
#include "runtime/memory/watch.h"
#include "runtime/modules.h"
#include "runtime/pool.h"
#include "runtime/sleep.h"

/* Accesses need no order of their own in serial mode, or in a run that only follows a script. */
static enum { METHOD_NONE, METHOD_CLAIM, METHOD_RETRACE } method;

static struct pool peer_tables = POOL_OF(struct peer[PEERS]);

static uint32_t slot_index(const struct thread *self) {
  return (uint32_t)(self->slot - runtime.channel->slots);
}

/* What a thread left behind when exec or a fork server's last run cut it off. */
static void clear_up(struct lane *lane) {
  lane->stop = lane->gate = 0;
  lane->settled = lane->granted = lane->count;
  lane->horizon = 0;
}

void memory_enter(struct thread *self) {
  struct lane *lane = self->memory.lane = &self->slot->lane;
  self->memory.peers = NULL;
  if (slot_index(self) < load_acquire(&runtime.channel->memory.lanes_used) &&
      (lane->image != runtime.channel->images || method == METHOD_NONE))
    clear_up(lane);
}

/* The hook that found the lane idle has already counted. That count goes to an empty access. */
static void move_in(struct thread *self, struct lane *lane) {
  const bool records = method == METHOD_CLAIM;
  if (records && lane->image == runtime.channel->images) ledger_inherit(self);
  store_ordered(&lane->tenancies, lane->tenancies | 1);
  store_release(&lane->thread, self->number);
  store_release(&lane->base, lane->logged = lane->count - 1);
  if (records) store_release(&lane->granted, lane->count);
  store_release(&lane->recording, records);
  store_release(&lane->tenancies, lane->tenancies + 1);
}

static void skip_empty_access(struct lane *lane) {
  const uint64_t empty = lane->count;
  lane->reaches[~empty & 1] = lane->reaches[empty & 1];
  lane->reaches[empty & 1].shape = 0;
  store_release(&lane->count, empty + 1);
}

/* At a thread's first hook, and at its first after exec. */
__attribute__((noinline)) static void start(struct thread *self, struct lane *lane) {
  struct channel *channel = runtime.channel;
  const uint32_t index = slot_index(self);
  const bool first = !self->memory.active;
  self->memory.active = true;
  self->memory.peers = memset(pool_take(&peer_tables), 0, sizeof(struct peer[PEERS]));
  thread_choose_path();
  lane->key = cell_lease(index, STAMP_FOR_GOOD);
  lane->cells = NULL;
  lane->watched = method != METHOD_CLAIM && watch_is_wanted();
  if (first) move_in(self, lane);
  store_ordered(&lane->image, channel->images);
  uint32_t used = load_ordered(&channel->memory.lanes_used);
  while (used <= index && !compare_exchange(&channel->memory.lanes_used, &used, index + 1))
    continue;

  if (method == METHOD_CLAIM) claim_start(self);
  if (method == METHOD_NONE && !lane->watched) lane->stop = STOP_NEVER;
  if (method == METHOD_RETRACE) progress_enter(self);
  if (first && method == METHOD_RETRACE) retrace_access(self, lane);
  if (first) skip_empty_access(lane);
}

void memory_miss(struct lane *lane, uintptr_t pc) {
  struct thread *self = local.thread;
  if (unlikely(!self->memory.peers)) start(self, lane);
  if (method == METHOD_CLAIM) {
    claim_access(self, lane);
  } else {
    if (method == METHOD_RETRACE) retrace_access(self, lane);
    if (unlikely(lane->watched)) watch_access(self, lane->reaches[lane->count & 1], pc);
  }
  store_release(&lane->granted, lane->count);
}

void memory_pause(struct thread *self) {
  struct lane *lane = self->memory.lane;
  if (method == METHOD_CLAIM) claim_pause(self, lane);
  if (method == METHOD_RETRACE) retrace_pause(self, lane);
}

void memory_resume(struct thread *self) {
  if (method == METHOD_RETRACE && self->memory.peers) retrace_resume(self, self->memory.lane);
}

void memory_leave(struct thread *self) {
  if (!self->memory.active) return;
  struct lane *lane = &self->slot->lane;
  memory_pause(self);
  lane->recording = false;
  if (method == METHOD_RETRACE) progress_leave(self);
  gate_park(lane);
  if (self->memory.peers) pool_give(&peer_tables, self->memory.peers);
}

static void choose_method(void) {
  if (runtime.mode & MODE_SERIAL) return;
  if (runtime.mode & MODE_FOLLOW) {
    progress_prepare();
    store_release(&method, METHOD_RETRACE);
  } else if (runtime.mode & MODE_LOG) {
    claim_prepare();
    store_release(&method, METHOD_CLAIM);
  }
}

/* The loader runs one constructor at a time. */
EXPORT void rr_attach_hooks_(uint32_t version, struct hook_runtime *hooks) {
  if (!runtime_takes_over() || !runtime.channel) return;
  if (version != HOOK_VERSION)
    fault_give_up("the program was linked by the rrcc of another release of librr; link it again");
  if (method == METHOD_NONE) choose_method();
  const uint32_t module = modules_find((uintptr_t)hooks);
  while (runtime.mode & MODE_FOLLOW &&
         load_acquire(&runtime.channel->memory.modules_checked) < module)
    sleep_until_launcher_caught_up();
  blocks_add_caller(hooks);
  hooks->miss = memory_miss;
  hooks->remark = watch_remark;
  store_release(&hooks->lane_offset, (char *)&local.lane - (char *)__builtin_thread_pointer());
}
