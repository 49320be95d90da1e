#include "runtime/heap/cache.h"

#include <string.h>

#include "runtime/heap/check.h"
#include "runtime/pool.h"

enum {
  BIN_BYTES = 8192,
  FEWEST_ENTRIES = 4,
  MOST_ENTRIES = 128,
  FIRST_REFILL =
      2, /* and then twice as many each time, so a thread that needs little holds little */
  MEDIUM_BYTES = 64 * 1024,
};

__thread struct cache *own_cache;

static struct pool caches = POOL_OF(struct cache);

static uint32_t capacity(uint32_t class) {
  if (class >= TINY_CLASSES) return FEWEST_ENTRIES;
  const uint32_t fitting = BIN_BYTES / slot_bytes(class);
  return fitting < MOST_ENTRIES ? fitting : MOST_ENTRIES;
}

/* A bin gets its entries at its first use. Until then it is both empty and full. */
static uintptr_t no_entries;

struct cache *cache_open(const struct thread *self) {
  struct cache *cache = memset(pool_take(&caches), 0, offsetof(struct cache, bins));
  cache->stamp = cache->first_private = cache->last_adoption = self->number * UINT32_C(0x9e3779b9);
  cache->watched = heap_options() || runtime.mode & MODE_SERIAL;
  for (struct bin *bin = cache->bins; bin < cache->bins + SMALL_CLASSES; bin++)
    *bin = (struct bin){&no_entries, &no_entries};
  return own_cache = cache;
}

static struct bin *open_bin(struct cache *cache, uint32_t class) {
  struct bin *bin = &cache->bins[class];
  if (likely(bin->top != &no_entries)) return bin;
  bin->top = &cache->entries[cache->entries_used];
  bin->last = bin->top + capacity(class);
  *bin->top = 0;
  cache->entries_used += 1 + capacity(class);
  return bin;
}

static size_t medium_bytes(uint32_t class, uint32_t count) {
  return class < TINY_CLASSES ? 0 : (size_t)count * slot_bytes(class);
}

/* Returns the oldest entries to the shelf. */
static void trim(struct cache *cache, uint32_t class, uint32_t kept) {
  struct bin *bin = &cache->bins[class];
  if (bin_is_empty(bin)) return;
  uintptr_t *first = bin->last - capacity(class) + 1;
  const uint32_t given = (uint32_t)(bin->top + 1 - first) - kept;
  span_give(class, first, given);
  memmove(first, first + given, kept * sizeof *first);
  bin->top -= given;
  cache->medium_bytes -= medium_bytes(class, given);
}

static void empty_bins(struct cache *cache, uint32_t first_class) {
  for (uint32_t class = first_class; class < SMALL_CLASSES; class ++) trim(cache, class, 0);
}

void cache_close(struct cache *cache) {
  empty_bins(cache, 0);
  own_cache = NULL;
  pool_give(&caches, cache);
}

static uint32_t refill_size(struct cache *cache, uint32_t class) {
  if (class >= TINY_CLASSES) return 1;
  const uint32_t count = (uint32_t)FIRST_REFILL << cache->refills[class];
  if (count >= capacity(class) / 2) return capacity(class) / 2;
  cache->refills[class]++;
  return count;
}

uintptr_t cache_take(struct cache *cache, uint32_t class) {
  struct bin *bin = open_bin(cache, class);
  if (bin_is_empty(bin)) {
    bin->top += span_take(class, bin->top + 1, refill_size(cache, class));
    if (bin_is_empty(bin)) return 0;
  } else {
    cache->medium_bytes -= medium_bytes(class, 1);
  }
  return bin_pop(bin);
}

void cache_give(struct cache *cache, uintptr_t entry) {
  const uint32_t class = class_of_address(entry);
  struct bin *bin = open_bin(cache, class);
  if (cache->medium_bytes + medium_bytes(class, 1) > MEDIUM_BYTES) empty_bins(cache, TINY_CLASSES);
  if (bin_is_full(bin)) trim(cache, class, capacity(class) / 2);
  cache->medium_bytes += medium_bytes(class, 1);
  bin_push(bin, entry);
}
