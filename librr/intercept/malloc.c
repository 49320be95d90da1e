/* The malloc family. What our heap does not serve goes to the allocator that we hide, and a block's
 * address says whose it is. None of these starts the runtime: the loader calls them too early. */
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

#include "intercept/allocation.h"
#include "runtime/heap/allocator.h"
#include "runtime/observe/observe.h"

/* Muted: see heap_is_replacement. */
#define THEIRS(function, ...)                                \
  __extension__({                                            \
    struct thread *const self_ = thread_mute();              \
    const __auto_type result_ = REAL(function)(__VA_ARGS__); \
    if (self_) thread_unmute(self_);                         \
    result_;                                                 \
  })

static size_t usable_size(void *pointer) {
  return heap_owns(pointer) ? heap_usable_size(pointer) : REAL(malloc_usable_size)(pointer);
}

static void free_theirs(void *pointer) {
  struct thread *self = thread_mute();
  REAL(free)(pointer);
  if (self) thread_unmute(self);
}

/* dlsym frees the message of an earlier failure, so what free needs is looked up before any can.
 */
static void *allocate_theirs(size_t size) {
  static bool knows_free;
  if (unlikely(!load_relaxed(&knows_free))) {
    store_relaxed(&knows_free, true);
    free_theirs(NULL);
    usable_size(NULL);
  }
  return THEIRS(malloc, size);
}

static void *announce(void *pointer, size_t size) {
  if (!observe_is_on() || !pointer) return pointer;
  observe_fresh_memory((uintptr_t)pointer, usable_size(pointer));
  observe_allocation((uintptr_t)pointer, size);
  return pointer;
}

static void announce_end(uintptr_t caller, void *pointer) {
  if (observe_is_on() && pointer) observe_free((uintptr_t)pointer, usable_size(pointer), caller);
}

static void *try_ours(size_t size, size_t alignment, bool zeroed, uintptr_t caller) {
  return heap_serves(caller) ? heap_allocate(size, alignment, zeroed, caller) : NULL;
}

__attribute__((noinline)) void *allocate_for(uintptr_t caller, size_t size) {
  void *pointer = try_ours(size, GRAIN, false, caller);
  return announce(likely(pointer) ? pointer : allocate_theirs(size), size);
}

__attribute__((noinline)) static void free_for(uintptr_t caller, void *pointer) {
  announce_end(caller, pointer);
  if (likely(heap_owns(pointer))) {
    heap_free(pointer, caller);
  } else if (pointer) {
    free_theirs(pointer);
  }
}

static void *reallocate_ours(uintptr_t caller, void *pointer, size_t size) {
  void *moved = size ? heap_reallocate(pointer, size, caller) : NULL;
  if (moved) return moved;
  moved = size ? allocate_theirs(size) : NULL;
  if (size && !moved) return NULL;
  const size_t held = heap_usable_size(pointer);
  if (moved) memcpy(moved, pointer, held < size ? held : size);
  heap_free(pointer, caller);
  return moved;
}

static void *reallocate_for(uintptr_t caller, void *pointer, size_t size) {
  if (!pointer) return allocate_for(caller, size);
  announce_end(caller, pointer);
  void *moved =
      heap_owns(pointer) ? reallocate_ours(caller, pointer, size) : THEIRS(realloc, pointer, size);
  if (observe_is_on() && !moved && size) announce(pointer, usable_size(pointer));
  return announce(moved, size);
}

/* libc has its own opinion of any other alignment. */
static void *try_aligned(uintptr_t caller, size_t alignment, size_t size) {
  if (!alignment || alignment & (alignment - 1)) return NULL;
  return try_ours(size, alignment < GRAIN ? GRAIN : alignment, false, caller);
}

EXPORT void *malloc(size_t size) {
  void *pointer = heap_allocate_quickly(size, CALLER);
  return likely(pointer) ? pointer : allocate_for(CALLER, size);
}

EXPORT void free(void *pointer) {
  if (unlikely(!heap_free_quickly(pointer))) free_for(CALLER, pointer);
}

EXPORT void *calloc(size_t count, size_t each) {
  size_t size = 0;
  if (__builtin_mul_overflow(count, each, &size)) size = SIZE_MAX;
  void *pointer = heap_allocate_quickly(size, CALLER);
  if (likely(pointer)) return memset(pointer, 0, size);
  pointer = try_ours(size, GRAIN, true, CALLER);
  return announce(pointer ? pointer : THEIRS(calloc, count, each), size);
}

EXPORT void *realloc(void *pointer, size_t size) {
  return reallocate_for(CALLER, pointer, size);
}

EXPORT void *reallocarray(void *pointer, size_t count, size_t each) {
  size_t size = 0;
  if (__builtin_mul_overflow(count, each, &size)) {
    errno = ENOMEM;
    return NULL;
  }
  /* The program may define realloc and not this, and then the block is its own. */
  return heap.in_charge ? reallocate_for(CALLER, pointer, size) : realloc(pointer, size);
}

EXPORT void *memalign(size_t alignment, size_t size) {
  void *pointer = try_aligned(CALLER, alignment, size);
  return announce(pointer ? pointer : THEIRS(memalign, alignment, size), size);
}

EXPORT void *aligned_alloc(size_t alignment, size_t size) {
  void *pointer = try_aligned(CALLER, alignment, size);
  return announce(pointer ? pointer : THEIRS(aligned_alloc, alignment, size), size);
}

EXPORT int posix_memalign(void **result, size_t alignment, size_t size) {
  void *pointer = alignment >= sizeof(void *) ? try_aligned(CALLER, alignment, size) : NULL;
  const int error = pointer ? 0 : THEIRS(posix_memalign, &pointer, alignment, size);
  if (!error) *result = announce(pointer, size);
  return error;
}

EXPORT void *valloc(size_t size) {
  void *pointer = try_aligned(CALLER, heap.page, size);
  return announce(pointer ? pointer : THEIRS(valloc, size), size);
}

EXPORT void *pvalloc(size_t size) {
  const size_t pages = round_up(size, heap.page);
  void *pointer = pages >= size ? try_aligned(CALLER, heap.page, pages) : NULL;
  return announce(pointer ? pointer : THEIRS(pvalloc, size), size);
}

EXPORT size_t malloc_usable_size(void *pointer) {
  return usable_size(pointer);
}
