/* What the hooks that rrcc links into a program know of the runtime. Programs outlive releases, so
 * HOOK_VERSION must change with this file, with shadow.h and with a lane's first two lines. */
#ifndef LIBRR_RUNTIME_MEMORY_HOOK_H
#define LIBRR_RUNTIME_MEMORY_HOOK_H

#include <stddef.h>

#include "runtime/memory/shadow.h"
#include "support/atomics.h"

enum {
  HOOK_VERSION = 1,
  HOOK_STACK_BYTES = 2048, /* more than the slow path needs */
};

/* The fast path. If it returns false, the runtime's slow path must follow. An access of no bytes
 * only shows that the one before it is over. */
static inline __attribute__((always_inline)) bool hook_pass(struct lane *lane, uintptr_t address,
                                                            size_t size, uint32_t flags) {
  const uint64_t number = lane->count + 1;
  store_release(&lane->count, number);
  store_release(&lane->reaches[number & 1].address, address);
  store_release(&lane->reaches[number & 1].shape, size << REACH_SIZE_SHIFT | flags);
  __atomic_signal_fence(__ATOMIC_SEQ_CST); /* pairs with the fence in revoke.c */
  if (unlikely(number >= load_relaxed(&lane->stop))) return false;
  const uint64_t *cells = lane->cells;
  if (likely(cells && size) &&
      unlikely(crosses_lines(address, size) ||
               !cell_allows(lane, load_relaxed(&cells[cell_index(address)]), flags & REACH_WRITE)))
    return false;
  store_release(&lane->granted, number);
  return true;
}

/* What only an observer wants to know. */
enum remark_kind {
  REMARK_READ, /* these two: what a REACH_ROUGH access did touch */
  REMARK_WRITE,
  REMARK_LOAD, /* these three: a REACH_ATOMIC access has been made */
  REMARK_STORE,
  REMARK_UPDATE,
  REMARK_FENCE,
  REMARK_RELEASE,
  REMARK_ACQUIRE,
  REMARK_IGNORE_BEGIN,
  REMARK_IGNORE_END,
};

struct remark {
  enum remark_kind kind;
  int order; /* an __ATOMIC_ constant */
  uintptr_t address;
  size_t size;
  uintptr_t pc;
};

struct hook_runtime {
  ptrdiff_t lane_offset; /* from the thread pointer to the thread's lane pointer; never 0 */

  /* Finishes the hook that the lane has started. `pc` is that hook's return address. */
  void (*miss)(struct lane *lane, uintptr_t pc);

  /* Only for a lane that is watched. */
  void (*remark)(const struct remark *remark);
};

/* Each instrumented module looks this up by name as it is loaded. It leaves `hooks` alone unless
 * a launcher supervises the process. */
#define HOOK_ATTACH_NAME "rr_attach_hooks_"
void rr_attach_hooks_(uint32_t version, struct hook_runtime *hooks);

#endif
