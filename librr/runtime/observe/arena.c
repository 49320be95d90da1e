#include "runtime/observe/arena.h"

#include <sys/mman.h>

#include "runtime/fault.h"
#include "runtime/lock.h"

#define ARENA_ADDRESS (ARCH_QUIET_ADDRESS - (UINT64_C(1) << 42))

enum { GROWTH = 16 << 20, SMALLEST_ALIGNMENT = 16 };

static struct lock lock;
static uintptr_t fresh, end;

static void grow(size_t needed) {
  const size_t size = (needed / GROWTH + 1) * GROWTH;
  const long memory = SYSCALL(SYS_mmap, end ? end : ARENA_ADDRESS, size, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory < 0) fault_give_up("the observer is out of memory");
  SYSCALL(SYS_madvise, memory, size, MADV_DONTDUMP);
  if ((uintptr_t)memory != end) fresh = (uintptr_t)memory;
  end = (uintptr_t)memory + size;
}

static void *take_locked(size_t size) {
  const size_t alignment = size < CACHE_LINE ? SMALLEST_ALIGNMENT : CACHE_LINE;
  if (end - fresh < size + alignment) grow(size + alignment);
  const uintptr_t start = (fresh + alignment - 1) & ~(alignment - 1);
  fresh = start + size;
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
