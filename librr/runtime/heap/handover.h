/* Which thread frees a shared block may be decided by an atomic that we do not see: the last
 * shared_ptr does. If the block simply went into that thread's cache, a replay would get other
 * addresses from there on. So a block that other threads may know is only released by free, which
 * is no event. It returns to use when a thread adopts it during an allocation, and that is one.
 *
 * In a recording a thread adopts what it has released at its very next allocation, so memory is
 * reused as promptly as ever. What a thread releases faster than that, or while it is muted,
 * strays, and is adopted by the next that runs out. In a replay a thread adopts what the trace
 * says, as soon as anyone has released it.
 *
 * A thread earns the right to release with its other events, which bounds the cost. Without that
 * credit, it frees straight into its cache. */
#ifndef LIBRR_RUNTIME_HEAP_HANDOVER_H
#define LIBRR_RUNTIME_HEAP_HANDOVER_H

#include "runtime/heap/cache.h"
#include "runtime/heap/heap.h"

static inline uint64_t handover_earnings(const struct thread *self) {
  enum { FIRST_CREDIT = 4096, CREDIT_PER_EVENT = 4 };
  return FIRST_CREDIT + CREDIT_PER_EVENT * self->events;
}

static inline bool handover_may_be_wanted(const struct cache *cache, const struct thread *self,
                                          const struct header *header) {
  return !cache_is_private(cache, self, header) && heap.has_threads &&
         cache->spent < handover_earnings(self);
}

/* Whether this free should be a release. If so, it is charged. */
bool handover_is_wanted(struct cache *cache, const struct thread *self, uintptr_t block,
                        const struct header *header);

/* `cache` is NULL in a muted thread. */
void handover_release(struct cache *cache, uintptr_t block, struct header *header);

/* Whether an allocation must call handover_adopt even though its bin has blocks. */
static inline bool handover_may_be_due(const struct cache *cache, const struct thread *self) {
  _Static_assert(EVENT_ADOPT_LATER == EVENT_ADOPT + 1, "one comparison finds both");
  const enum event_kind next = self->feed.next.kind;
  return cache->released.count || (unlikely(next >= EVENT_QUERY) &&
                                   ((uint32_t)next - EVENT_ADOPT <= 1 ||
                                    (next == EVENT_QUERY && cache->looked_at != self->events + 1)));
}

/* Before an allocation from `class`. */
void handover_adopt(struct cache *cache, struct thread *self, uint32_t class);

/* The thread ends. */
void handover_close(struct cache *cache);

#endif
