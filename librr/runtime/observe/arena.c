#include "runtime/observe/arena.h"

#include <sys/mman.h>

#include "runtime/fault.h"
#include "runtime/lock.h"

#define ARENA_ADDRESS (ARCH_QUIET_ADDRESS - (UINT64_C(1) << 42))

enum {
  GROWTH = 16 << 20,
  SMALLEST_ALIGNMENT = 16,
  /* Larger things are sparse tables. Smaller ones are dense and visited at random, so once there
   * are many, huge pages save most of the time. */
  LARGEST_DENSE = 64 << 10,
  DENSE_WITHOUT_HUGE_PAGES = 2 << 20,
};

struct region {
  uintptr_t fresh, end;
};

static struct lock lock;
static struct region dense, sparse;

static void grow(struct region *region, size_t needed) {
  static uint64_t mapped;
  const size_t size = (needed / GROWTH + 1) * GROWTH;
  const long memory = SYSCALL(SYS_mmap, ARENA_ADDRESS + mapped, size, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory < 0) fault_give_up("the observer is out of memory");
  mapped += size;
  SYSCALL(SYS_madvise, memory, size, MADV_DONTDUMP);
  const size_t plain = region->end ? 0 : DENSE_WITHOUT_HUGE_PAGES;
  if (region == &dense) SYSCALL(SYS_madvise, (size_t)memory + plain, size - plain, MADV_HUGEPAGE);
  *region = (struct region){(uintptr_t)memory, (uintptr_t)memory + size};
}

static void *take_locked(size_t size) {
  struct region *region = size > LARGEST_DENSE ? &sparse : &dense;
  const size_t alignment = size < CACHE_LINE ? SMALLEST_ALIGNMENT : CACHE_LINE;
  if (region->end - region->fresh < size + alignment) grow(region, size + alignment);
  const uintptr_t start = (region->fresh + alignment - 1) & ~(alignment - 1);
  region->fresh = start + size;
  return (void *)start;
}

void *arena_take(size_t size) {
  lock_acquire(&lock);
  void *memory = take_locked(size);
  lock_release(&lock);
  return memory;
}

void *arena_make_table(void **place, size_t size) {
  lock_acquire(&lock);
  void *table = *place ? *place : take_locked(size);
  store_release(place, table);
  lock_release(&lock);
  return table;
}
