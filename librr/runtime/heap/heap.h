/* The program's heap while the runtime is attached, whose addresses are the same in every replay.
 * docs/heap.md has the overview.
 *
 * Whatever cannot be repeated is left to libc's own malloc, where it moves none of our blocks: what
 * muted and foreign threads allocate, and what libc and the loader allocate for themselves, lazily
 * and in whichever thread comes first. That also means that no thread waits for its turn here while
 * it holds one of libc's locks. */
#ifndef LIBRR_RUNTIME_HEAP_HEAP_H
#define LIBRR_RUNTIME_HEAP_HEAP_H

#include "runtime/heap/layout.h"
#include "runtime/modules.h"
#include "runtime/thread.h"

struct heap {
  bool started;
  bool in_charge;       /* of blocks: the program has no other malloc than libc's */
  bool has_addresses;   /* our regions are free to use */
  bool has_threads;     /* a second one has been created */
  uint8_t perturbation; /* what freed blocks are filled with, as MALLOC_PERTURB_ asks; or 0 */
  size_t page;
  struct extent libc, loader;
  struct extent replacement; /* the library whose malloc we hide, unless that is libc */
};

extern HIDDEN struct heap heap;

/* While there is one thread. */
void heap_start(void);

static inline bool heap_owns(const void *pointer) {
  return heap_contains((uintptr_t)pointer) && heap.in_charge;
}

static inline bool heap_is_libc(uintptr_t caller) {
  return caller - heap.libc.start < heap.libc.size || caller - heap.loader.start < heap.loader.size;
}

/* Which locks an allocator such as jemalloc takes depends on atomics of its own, so its code must
 * run muted. */
static inline bool heap_is_replacement(uintptr_t code) {
  return code - heap.replacement.start < heap.replacement.size;
}

/* Whether an allocation that returns to `caller` is ours to make. */
static inline bool heap_serves(uintptr_t caller) {
  return local.thread && heap.in_charge && !heap_is_libc(caller);
}

/* A serial run is in one order anyway. A step cannot be made inside another, as it would be by a
 * signal handler that allocates. */
static inline bool heap_makes_events(void) {
  return local.thread && !(runtime.mode & MODE_SERIAL) && !local.thread->feed.enforced;
}

/* Other threads may from now on know what this one has allocated, although it has made no event. */
void heap_share(void);

/* The reverse: the event that this thread is about to count tells them nothing. */
void heap_overlook_event(const struct thread *self);

/* Shows all the memory that has been handed out, and what the threads share of all that decides
 * future addresses, while every other thread is parked. False if the program has memory besides:
 * from a malloc or a mapping of its own. What libc allocates for itself is never shown. */
typedef void heap_visitor(const void *start, size_t size, void *context);
bool heap_visit(heap_visitor *visit, void *context);

/* The rest of what decides this thread's future addresses. */
void heap_visit_own_cache(heap_visitor *visit, void *context);

#endif
