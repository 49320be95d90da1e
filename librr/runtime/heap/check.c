/* A block's header is enough to find a fault, so a search pays for nothing else. Who allocated and
 * freed each block is kept only in a replay. */
#include "runtime/heap/check.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/heap/span.h"
#include "runtime/modules.h"
#include "runtime/observe/unwind.h"
#include "runtime/pool.h"
#include "runtime/sleep.h"
#include "support/hash.h"

enum { BUCKET_BITS = 12 };

/* Each different stack is kept once. */
struct known_stack {
  struct known_stack *next;
  uint32_t count;
  uint64_t frames[HEAP_FRAMES];
};

struct deed {
  const struct known_stack *stack;
  uint32_t thread;
};

struct history {
  size_t size;
  struct deed allocation, release;
};

static struct lock keeping;
static struct known_stack *buckets[1 << BUCKET_BITS];
static struct pool stacks = POOL_OF(struct known_stack);
static struct pool large_histories = POOL_OF(struct history);

static bool keeps_history(void) {
  return heap_options() & HEAP_CHECK && runtime.mode & MODE_FOLLOW;
}

static uint32_t own_number(void) {
  return local.slot ? local.slot->thread : HEAP_UNKNOWN_THREAD;
}

static uint32_t take_stack(uint64_t *frames, uintptr_t caller) {
  frames[0] = caller;
  return keeps_history() ? unwind_stack(frames, HEAP_FRAMES) : caller != 0;
}

static struct deed deed_at(uintptr_t caller) {
  struct known_stack now = {0};
  now.count = take_stack(now.frames, caller);
  uint64_t hash = 0;
  for (uint32_t i = 0; i < now.count; i++) hash = (hash ^ now.frames[i]) * HASH_MULTIPLIER;
  struct known_stack **bucket = &buckets[hash >> (64 - BUCKET_BITS)];
  lock_acquire(&keeping);
  struct known_stack *stack = *bucket;
  while (stack && memcmp(stack->frames, now.frames, sizeof now.frames) != 0) stack = stack->next;
  if (!stack) {
    now.next = *bucket;
    stack = *bucket = memcpy(pool_take(&stacks), &now, sizeof now);
  }
  lock_release(&keeping);
  return (struct deed){stack, own_number()};
}

static struct history *history_of(uintptr_t block) {
  struct unit *unit = unit_at(block);
  const bool small = unit->class < SMALL_CLASSES;
  lock_acquire(&keeping);
  if (!unit->history) {
    unit->history = small ? runtime_map(slots_in_span(unit->class) * sizeof(struct history))
                          : memset(pool_take(&large_histories), 0, sizeof(struct history));
  }
  lock_release(&keeping);
  return unit->history + (small ? span_slot(unit->class, block) : 0);
}

void heap_check_allocated(uintptr_t block, size_t size, uintptr_t caller) {
  if (keeps_history()) *history_of(block) = (struct history){size, deed_at(caller), {0}};
}

void heap_check_freed(uintptr_t block, uintptr_t caller) {
  if (keeps_history()) history_of(block)->release = deed_at(caller);
}

static void publish_modules(const struct heap_site *site) {
  for (uint32_t i = 0; i < site->frame_count; i++) modules_find(site->frames[i] - 1);
}

static void publish_deed(struct heap_site *site, const struct deed *deed) {
  *site = (struct heap_site){deed->thread, deed->stack ? deed->stack->count : 0, {0}};
  if (deed->stack) memcpy(site->frames, deed->stack->frames, sizeof site->frames);
  publish_modules(site);
}

void heap_check_fail(uintptr_t address, enum heap_fault fault, uintptr_t caller) {
  struct heap_channel *report = &runtime.channel->heap;
  if (exchange(&report->claimed, 1)) sleep_forever(STATE_TIMED); /* the first is about to abort */
  const uintptr_t block = block_at(address);
  const bool known = block && keeps_history();
  const struct history history = known ? *history_of(block) : (struct history){0};
  report->address = address;
  report->block = history.allocation.stack ? block : 0;
  report->size = history.size;
  publish_deed(&report->allocation, &history.allocation);
  publish_deed(&report->release, &history.release);
  report->use.thread = own_number();
  report->use.frame_count = take_stack(report->use.frames, caller);
  publish_modules(&report->use);
  store_release(&report->fault, fault);
  abort();
}

bool heap_is_freed(uintptr_t address) {
  const uintptr_t block = block_at(address);
  const enum block_state state = block ? block_state(block, block_header(block)) : BLOCK_INVALID;
  return state == BLOCK_FREE || state == BLOCK_RELEASED;
}
