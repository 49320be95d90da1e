#include "runtime/heap/handover.h"

#include "runtime/follow.h"
#include "runtime/heap/allocator.h"
#include "runtime/parking.h"
#include "runtime/pool.h"
#include "runtime/query.h"
#include "runtime/sleep.h"

enum {
  MOST_CREDIT = 1 << 18,
  BYTES_PER_CREDIT = 1024, /* released blocks cannot go back to the system until they are adopted */
  BATCH_BYTES = 64 * 1024,
  RELEASE_SPINS = 2000,
};

struct flock {
  struct flock *next;
  struct batch batch;
};

static struct pool flocks = POOL_OF(struct flock);

/* Pushed one by one and taken all at once, which needs no lock. */
static struct { _Alignas(CACHE_LINE) struct flock *first; } strays;

/* In a replay, the threads that wait for a release sleep on this object. */
static struct {
  _Alignas(CACHE_LINE) struct object object;
  uint32_t count;
} waiting;

/* An adoption, as the value of its event. From the lowest bit: how many allocations the thread has
 * made since its last one; whether the block had strayed; if so the low bits of its stamp, since
 * the adopter may be a whole life of the block ahead; its class; its place in the class. */
enum { GAP_BITS = 3, STAMP_BITS = 20, CLASS_BITS = 7 };
_Static_assert(GAP_BITS + 1 + STAMP_BITS + CLASS_BITS + REGION_SHIFT - 4 <= 64, "it must fit");
_Static_assert(FIRST_STACK_CLASS <= 1 << CLASS_BITS, "it must fit");

struct adoption {
  uint32_t gap;
  bool strayed;
  uint32_t stamp;
  uintptr_t block;
};

static uint64_t low_bits(uint64_t number, uint32_t count) {
  return number & ((UINT64_C(1) << count) - 1);
}

static uint64_t pack(const struct adoption *adoption) {
  const uint32_t class = class_of_address(adoption->block);
  const uintptr_t region = region_of_class(class);
  const uintptr_t offset =
      adoption->block < region ? adoption->block % SPAN_BYTES : adoption->block - region;
  uint64_t value = offset / GRAIN << CLASS_BITS | class;
  if (adoption->strayed) value = value << STAMP_BITS | low_bits(adoption->stamp, STAMP_BITS);
  return (value << 1 | adoption->strayed) << GAP_BITS | adoption->gap;
}

static struct adoption unpack(uint64_t value) {
  struct adoption adoption = {.gap = (uint32_t)low_bits(value, GAP_BITS),
                              .strayed = value >> GAP_BITS & 1};
  value >>= GAP_BITS + 1;
  if (adoption.strayed) {
    adoption.stamp = (uint32_t)low_bits(value, STAMP_BITS);
    value >>= STAMP_BITS;
  }
  const uint32_t class = (uint32_t)low_bits(value, CLASS_BITS);
  const uintptr_t offset = (value >> CLASS_BITS) * GRAIN;
  const bool in_first_span = class < SMALL_CLASSES && offset < SPAN_BYTES;
  adoption.block =
      offset + (in_first_span ? ARCH_HEAP_ADDRESS + class * SPAN_BYTES : region_of_class(class));
  return adoption;
}

static bool trace_decides(void) {
  return (runtime.mode & (MODE_FOLLOW | MODE_SERIAL)) == MODE_FOLLOW &&
         !follow_is_relaxed(EVENT_ADOPT);
}

bool handover_is_wanted(struct cache *cache, const struct thread *self, uintptr_t block,
                        const struct header *header) {
  const bool atomics_are_ordered = runtime.mode & MODE_SERIAL || self->memory.active;
  if (atomics_are_ordered || !handover_may_be_wanted(cache, self, header)) return false;
  const uint64_t earned = handover_earnings(self);
  if (earned - cache->spent > MOST_CREDIT) cache->spent = earned - MOST_CREDIT;
  const uint32_t class = class_of_address(block);
  const uint64_t cost = 1 + (class < SMALL_CLASSES ? slot_bytes(class) / BYTES_PER_CREDIT : 0);
  if (cache->spent + cost > earned) return false;
  cache->spent += cost;
  return true;
}

static void let_stray(const struct batch *batch) {
  struct flock *flock = pool_take(&flocks);
  *flock = (struct flock){load_relaxed(&strays.first), *batch};
  while (!compare_exchange(&strays.first, &flock->next, flock)) continue;
}

void handover_close(struct cache *cache) {
  if (cache->released.count) let_stray(&cache->released);
  cache->released.count = cache->released.bytes = 0;
}

static void keep(struct cache *cache, uintptr_t block) {
  struct batch *batch = &cache->released;
  batch->blocks[batch->count++] = block;
  const uint32_t class = class_of_address(block);
  batch->bytes += class < SMALL_CLASSES ? slot_bytes(class) : BATCH_BYTES / 4;
  if (batch->count == BATCH_BLOCKS || batch->bytes >= BATCH_BYTES) handover_close(cache);
}

void handover_release(struct cache *cache, uintptr_t block, struct header *header) {
  const uint32_t seal = block_seal(block, BLOCK_RELEASED) | (header->seal & BLOCK_HAS_OBJECTS);
  if (trace_decides()) {
    /* Pairs with sleep_for_release, which counts itself and then looks at the seal. */
    store_ordered(&header->seal, seal);
    if (!load_ordered(&waiting.count)) return;
    object_lock(&waiting.object, EVENT_ADOPT);
    object_release(&waiting.object, ACCESS_NONE);
    return;
  }
  store_release(&header->seal, seal); /* whoever sees it also sees that the trace does not decide */
  if (cache) {
    keep(cache, block);
  } else if (runtime.phase == PHASE_ATTACHED) {
    let_stray(&(struct batch){.count = 1, .blocks = {block}});
  }
}

static void note(enum event_kind kind, uint64_t value) {
  if (local.fast) {
    log_event(local.fast, &(struct event){.kind = kind, .value = value}, NULL);
  } else if (heap_makes_events()) {
    struct step step = {.kind = kind, .value = value};
    seam_begin(&step);
    seam_end(&step, ACCESS_NONE);
  }
}

static void adopt(struct cache *cache, uintptr_t block, bool strayed) {
  struct header *header = block_header(block);
  struct adoption adoption = {cache->stamp - cache->last_adoption, strayed, header->stamp, block};
  if (adoption.gap >> GAP_BITS) {
    note(EVENT_ADOPT_LATER, adoption.gap);
    adoption.gap = 0;
  }
  note(EVENT_ADOPT, pack(&adoption));
  cache->last_adoption = cache->stamp;
  heap_recycle(cache, block, header);
}

static void adopt_batch(struct cache *cache, struct batch *batch, bool strayed) {
  for (uint32_t i = 0; i < batch->count; i++) adopt(cache, batch->blocks[i], strayed);
  batch->count = batch->bytes = 0;
}

static void adopt_strays(struct cache *cache) {
  for (struct flock *flock = exchange(&strays.first, NULL), *next = NULL; flock; flock = next) {
    adopt_batch(cache, &flock->batch, true);
    next = flock->next;
    pool_give(&flocks, flock);
  }
}

/* A trace may name any address, so this looks before it touches. */
static bool is_released(const struct adoption *adoption, struct header *seen) {
  const uintptr_t block = adoption->block;
  if (block_at(block) != block) return false;
  /* In one piece, or the two halves could be of different lives. */
  __atomic_load(block_header(block), seen, __ATOMIC_SEQ_CST);
  return block_state(block, seen) == BLOCK_RELEASED &&
         (!adoption->strayed || low_bits(seen->stamp, STAMP_BITS) == adoption->stamp);
}

/* A block that was released after the order was given up is in its releaser's batch. Until then a
 * replay that has drifted may send two threads for one release, and only one may have it. */
static bool try_to_claim(const struct adoption *adoption) {
  struct header seen;
  if (!is_released(adoption, &seen) || !trace_decides()) return false;
  struct header claimed = {seen.seal - BLOCK_RELEASED + BLOCK_FREE, seen.stamp};
  return __atomic_compare_exchange(block_header(adoption->block), &seen, &claimed, false,
                                   __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}

static bool is_due(const struct waiter *waiter) {
  return is_released(waiter->context, &(struct header){0});
}

static void sleep_for_release(const struct adoption *adoption, const struct event *event) {
  struct waiter waiter = {.object = &waiting.object, .is_due = is_due, .context = adoption};
  fetch_add(&waiting.count, 1);
  object_lock(&waiting.object, EVENT_ADOPT);
  if (is_due(&waiter)) {
    object_release(&waiting.object, ACCESS_NONE);
  } else {
    sleep_describe(EVENT_ADOPT, 0, NULL);
    local.slot->expected = *event;
    parking_sleep(&waiter, STATE_TURN, NULL);
  }
  fetch_sub(&waiting.count, 1);
}

/* If the release does not come, the launcher sees a stall and gives up the heap's order. */
static bool claim(const struct adoption *adoption, const struct event *event) {
  for (uint32_t spins = 0; !try_to_claim(adoption); spins++) {
    if (!trace_decides()) return false;
    cpu_relax();
    if (spins >= sleep_spin_budget(RELEASE_SPINS)) sleep_for_release(adoption, event);
  }
  return true;
}

/* Queries that the recording made before this very allocation were left out this time. */
static void pass_queries(struct cache *cache, struct thread *self) {
  const struct event later = query_look_past(self);
  const bool adopts = later.kind == EVENT_ADOPT || later.kind == EVENT_ADOPT_LATER;
  const uint64_t gap = later.kind == EVENT_ADOPT ? unpack(later.value).gap : later.value;
  if (!adopts || (gap == cache->stamp - cache->last_adoption && !query_skip_all(self)))
    cache->looked_at = self->events + 1;
}

static void adopt_as_recorded(struct cache *cache, struct thread *self) {
  const struct event *next = &self->feed.next;
  if (next->kind == EVENT_QUERY && heap_makes_events()) pass_queries(cache, self);
  while (trace_decides() && heap_makes_events()) {
    const uint32_t gap = cache->stamp - cache->last_adoption;
    if (next->kind == EVENT_ADOPT_LATER && gap >= next->value) {
      note(EVENT_ADOPT_LATER, gap);
      cache->last_adoption = cache->stamp;
      continue;
    }
    if (next->kind != EVENT_ADOPT) return;
    const struct adoption adoption = unpack(next->value);
    if (gap < adoption.gap || !claim(&adoption, next)) return;
    adopt(cache, adoption.block, adoption.strayed);
  }
}

void handover_adopt(struct cache *cache, struct thread *self, uint32_t class) {
  if (trace_decides()) {
    adopt_as_recorded(cache, self);
    return;
  }
  cache->looked_at = self->events + 1;
  adopt_batch(cache, &cache->released, false);
  const bool has_run_out = class >= SMALL_CLASSES || bin_is_empty(&cache->bins[class]);
  if (has_run_out && load_relaxed(&strays.first)) adopt_strays(cache);
}
