#include "runtime/memory/watch.h"

#include "runtime/heap/check.h"
#include "runtime/memory/contest.h"
#include "runtime/memory/footprint.h"
#include "runtime/observe/observe.h"
#include "runtime/serial/serial.h"

static bool is_observed(void) {
  return observe_is_on() && observe_wants_accesses();
}

static bool picks_schedule(void) {
  return (runtime.mode & (MODE_SERIAL | MODE_FOLLOW)) == MODE_SERIAL;
}

bool watch_is_wanted(void) {
  return runtime.mode & MODE_SERIAL || is_observed();
}

static void check(uintptr_t address, size_t size, bool write, uintptr_t pc) {
  heap_check(address, write ? HEAP_FAULT_WRITE : HEAP_FAULT_READ, pc);
  if (picks_schedule()) contest_note_access(local.thread, address, size, write, pc);
}

static void show(uintptr_t address, size_t size, bool write, uintptr_t pc) {
  if (is_observed()) observe_access(address, size, write ? TOUCH_WRITE : 0, pc);
  check(address, size, write, pc);
}

void watch_access(struct thread *self, struct reach reach, uintptr_t pc) {
  const size_t size = reach_size(&reach);
  const bool write = reach.shape & REACH_WRITE, atomic = reach.shape & REACH_ATOMIC;
  if (!size) return;
  if (runtime.mode & MODE_SERIAL)
    serial_access((const void *)reach.address, write ? ACCESS_WRITE : ACCESS_READ, pc,
                  picks_schedule() && (atomic || contest_is_likely(self, reach.address, pc)));
  if (atomic) {
    check(reach.address, size, write, pc);
  } else if (!(reach.shape & REACH_ROUGH)) {
    show(reach.address, size, write, pc);
  }
}

static void tell_observer(const struct remark *remark) {
  enum atomic_operation operation = ATOMIC_UPDATE;
  switch (remark->kind) {
    case REMARK_FENCE: observe_fence(remark->order); return;
    case REMARK_RELEASE: observe_release(remark->address); return;
    case REMARK_ACQUIRE: observe_acquire(remark->address); return;
    case REMARK_IGNORE_BEGIN: observe_ignore(1); return;
    case REMARK_IGNORE_END: observe_ignore(-1); return;
    case REMARK_LOAD: operation = ATOMIC_LOAD; break;
    case REMARK_STORE: operation = ATOMIC_STORE; break;
    default: break;
  }
  observe_atomic(remark->address, remark->size, operation, remark->order, remark->pc);
}

void watch_remark(const struct remark *remark) {
  if (remark->kind == REMARK_READ || remark->kind == REMARK_WRITE) {
    if (remark->size) show(remark->address, remark->size, remark->kind == REMARK_WRITE, remark->pc);
  } else if (is_observed()) {
    tell_observer(remark);
  }
}

void watch_event(struct thread *self, const struct attempt *event) {
  if (picks_schedule()) contest_note_event(self, event);
}

void watch_free(struct thread *self, uintptr_t block, size_t size) {
  if (picks_schedule()) contest_note_free(self, block, size);
}
