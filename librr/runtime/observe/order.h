/* Happens-before: what each thread knows of the others' accesses, and how that travels through
 * locks, threads and atomics. A replay's turns carry none of it. */
#ifndef LIBRR_RUNTIME_OBSERVE_ORDER_H
#define LIBRR_RUNTIME_OBSERVE_ORDER_H

#include "runtime/observe/clock.h"
#include "runtime/observe/observe.h"

/* One thread's. */
struct view {
  uint32_t lane;
  uint64_t time;  /* of its latest access */
  uint64_t epoch; /* its time when it last released: to others, all later accesses are alike */
  struct clock known;
  struct clock fenced;  /* what its last release fence saw, for a relaxed store to publish */
  struct clock offered; /* what its relaxed loads have seen, for an acquire fence to take */
};

/* Whether the thread has released just now. One that often does repeats little in between, and
 * tends to go to memory that others used last. */
static inline bool view_is_young(const struct view *view) {
  enum { FEW_ACCESSES = 256 };
  return view->time - view->epoch < FEW_ACCESSES;
}

/* The view's clocks are kept for its next thread. */
void order_start_thread(struct view *view, uint32_t thread);
void order_end_thread(struct view *view);

/* The event's object is held. */
void order_event(struct view *view, const struct event *event);

/* The public hooks are a read-write lock around whatever they guard. A read or write is an event at
 * its start, and this is the other half. */
void order_end_of_hook(struct view *view, uint32_t object, enum access access);

void order_acquire(struct view *view, uintptr_t key);
void order_release(struct view *view, uintptr_t key);

/* The two halves of an atomic operation: its access lies between them. */
void order_load(struct view *view, uintptr_t address, int order);
void order_store(struct view *view, uintptr_t address, int order, bool replaces);
void order_fence(struct view *view, int order);

#endif
