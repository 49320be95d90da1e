#include "runtime/memory/blocks.h"

#include <dlfcn.h>

#include "runtime/memory/hook.h"
#include "runtime/memory/memory.h"
#include "runtime/memory/watch.h"

enum {
  CLOBBERED_BYTES = 16,
  MOST_BYTES = 1 << 14, /* larger blocks get fresh pages, and are not written */
};

/* Only grows, under the loader's lock. */
static struct { uintptr_t start, size; } callers[CHANNEL_MODULES];
static uint32_t caller_count;

static bool is_instrumented(uintptr_t address) {
  for (uint32_t i = 0, count = load_acquire(&caller_count); i < count; i++)
    if (address - callers[i].start < callers[i].size) return true;
  return false;
}

void blocks_add_caller(void *inside) {
  struct dl_find_object module;
  if (caller_count == CHANNEL_MODULES || is_instrumented((uintptr_t)inside) ||
      _dl_find_object(inside, &module) != 0)
    return;
  callers[caller_count].start = (uintptr_t)module.dlfo_map_start;
  callers[caller_count].size = (uintptr_t)module.dlfo_map_end - (uintptr_t)module.dlfo_map_start;
  store_release(&caller_count, caller_count + 1);
}

static void touch(uintptr_t caller, uintptr_t address, size_t size, uint32_t flags) {
  struct lane *lane = local.lane;
  if (!lane || runtime.mode & MODE_SERIAL || !is_instrumented(caller)) return;
  if (!hook_pass(lane, address, size < MOST_BYTES ? size : MOST_BYTES, flags | REACH_ROUGH))
    memory_miss(lane, caller);
}

void memory_before_zeroing(uintptr_t caller, uintptr_t block, size_t size) {
  touch(caller, block, size, REACH_WRITE);
}

void memory_before_moving(uintptr_t caller, uintptr_t to, uintptr_t from, size_t size) {
  touch(caller, to, size, REACH_WRITE);
  touch(caller, from, size, REACH_JOINED);
}

void memory_before_freeing(uintptr_t caller, uintptr_t block, size_t size) {
  touch(caller, block, CLOBBERED_BYTES, REACH_WRITE);
  watch_free(local.thread, block, size);
}
