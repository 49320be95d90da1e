#include "runtime/heap/cache.h"

#include <string.h>

#include "runtime/heap/check.h"
#include "runtime/heap/heap.h"
#include "runtime/observe/observe.h"
#include "runtime/pool.h"

/* Bins grow with use, so a thread that allocates little holds little, and one that allocates much
 * seldom meets the others at a shelf. */
enum {
  FIRST_ENTRIES = 4,
  EAGER_BYTES = 2048, /* up to here a bin doubles at each visit to its shelf */
  VISITS_TO_DOUBLE = 16,
  BIN_BYTES = 16 * 1024,
  FEWEST_ENTRIES = 16,
  MOST_ENTRIES = 128,

  /* All the bins above the tiny classes share a budget, which grows whenever it is used up. */
  FIRST_MEDIUM_BYTES = 32 * 1024,
  MEDIUM_GROWTH = 8 * 1024,
  MOST_MEDIUM_BYTES = 1024 * 1024,
};

__thread struct own_caches own_caches;

static struct pool caches = POOL_OF(struct cache);

static uint32_t most_entries(uint32_t class) {
  if (class >= TINY_CLASSES) return FEWEST_ENTRIES;
  const uint32_t fitting = BIN_BYTES / slot_bytes(class);
  return fitting < MOST_ENTRIES ? fitting : MOST_ENTRIES;
}

/* A bin gets its entries at its first use. Until then it is both empty and full. */
static uintptr_t no_entries;

struct cache *cache_open(const struct thread *self) {
  struct cache *cache = memset(pool_take(&caches), 0, offsetof(struct cache, bins));
  cache->stamp = cache->first_private = cache->last_adoption = self->number * UINT32_C(0x9e3779b9);
  cache->medium_budget = FIRST_MEDIUM_BYTES;
  for (struct bin *bin = cache->bins; bin < cache->bins + SMALL_CLASSES; bin++)
    *bin = (struct bin){&no_entries, &no_entries};
  const bool watched =
      heap_options() || runtime.mode & MODE_SERIAL || observe_is_on() || heap.perturbation;
  own_caches = (struct own_caches){cache, watched ? NULL : cache};
  return cache;
}

static struct bin *open_bin(struct cache *cache, uint32_t class) {
  struct bin *bin = &cache->bins[class];
  if (likely(bin->top != &no_entries)) return bin;
  bin->top = &cache->entries[cache->entries_used];
  bin->last = bin->top + FIRST_ENTRIES;
  *bin->top = 0;
  cache->growth[class].capacity = FIRST_ENTRIES;
  cache->entries_used += 2 + most_entries(class);
  return bin;
}

/* Returns the new capacity. */
static uint32_t count_visit(struct cache *cache, uint32_t class) {
  struct growth *growth = &cache->growth[class];
  const uint32_t now = growth->capacity, most = most_entries(class);
  if (now * slot_bytes(class) >= EAGER_BYTES && ++growth->visits % VISITS_TO_DOUBLE) return now;
  growth->capacity = (uint8_t)(2 * now < most ? 2 * now : most);
  cache->bins[class].last += growth->capacity - now;
  return growth->capacity;
}

static size_t medium_bytes(uint32_t class, uint32_t count) {
  return class < TINY_CLASSES ? 0 : (size_t)count * slot_bytes(class);
}

/* Returns the oldest entries to the shelf. */
static void trim(struct cache *cache, uint32_t class, uint32_t kept) {
  struct bin *bin = &cache->bins[class];
  if (bin_is_empty(bin)) return;
  uintptr_t *first = bin->last - cache->growth[class].capacity + 1;
  const uint32_t given = (uint32_t)(bin->top + 1 - first) - kept;
  if (!given) return;
  span_give(class, first, given);
  memmove(first, first + given, kept * sizeof *first);
  bin->top -= given;
  cache->medium_bytes -= medium_bytes(class, given);
}

void cache_close(struct cache *cache) {
  for (uint32_t class = 0; class < SMALL_CLASSES; class ++) trim(cache, class, 0);
  own_caches = (struct own_caches){0};
  pool_give(&caches, cache);
}

uintptr_t cache_take(struct cache *cache, uint32_t class) {
  struct bin *bin = open_bin(cache, class);
  if (bin_is_empty(bin)) {
    const uint32_t half = count_visit(cache, class) / 2;
    const bool has_room =
        cache->medium_bytes + medium_bytes(class, half) <= cache->medium_budget / 2;
    const uint32_t taken =
        span_take(class, bin->top + 1, class < TINY_CLASSES || has_room ? half : 1);
    if (!taken) return 0;
    bin->top += taken;
    cache->medium_bytes += medium_bytes(class, taken);
  }
  cache->medium_bytes -= medium_bytes(class, 1);
  if (bin_is_corrupt(bin)) block_abort("malloc(): a freed block was written to\n");
  return *bin->top--;
}

/* The block is written before any step, so that rrcc's ordering of the free covers that. For this,
 * a bin has room for one entry after its last. */
void cache_give(struct cache *cache, uintptr_t entry) {
  const uint32_t class = class_of_address(entry);
  struct bin *bin = open_bin(cache, class);
  bin_push(bin, entry);
  cache->medium_bytes += medium_bytes(class, 1);
  if (bin->top > bin->last) {
    const uint32_t capacity = count_visit(cache, class);
    if (bin->top > bin->last) trim(cache, class, capacity / 2);
  }
  if (cache->medium_bytes > cache->medium_budget) {
    for (uint32_t other = TINY_CLASSES; other < SMALL_CLASSES; other++)
      trim(cache, other, other == class);
    if (cache->medium_budget < MOST_MEDIUM_BYTES) cache->medium_budget += MEDIUM_GROWTH;
  }
}
