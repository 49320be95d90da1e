/* What the rest of the runtime tells the observer. Call these only if observe_is_on(). They change
 * nothing that the program can see, make no event, and do nothing in a muted thread. */
#ifndef LIBRR_RUNTIME_OBSERVE_OBSERVE_H
#define LIBRR_RUNTIME_OBSERVE_OBSERVE_H

#include <librr.h>

#include "channel/observation.h"
#include "runtime/thread.h"

/* NULL unless this is an observed replay. */
extern HIDDEN struct observer_area *observer_area;

static inline bool observe_is_on(void) {
  return unlikely(observer_area != NULL);
}

/* Once the channel is attached, and when a child of fork lets go of it. */
void observe_start(void);
void observe_stop(void);

/* A step has become an event, and its object is still held. */
void observe_event(struct thread *self, const struct attempt *event);

/* The end of a public read or write hook, which is no event. The object is held. */
void observe_end_of_hook(const rr_object *guard, enum access access);

/* Whether anything wants the calls below, which are many. */
extern HIDDEN bool observer_wants_accesses;
static inline bool observe_wants_accesses(void) {
  return observer_wants_accesses;
}

/* A plain access is about to be made, and its turn has come: until this thread's next hook no other
 * makes one that conflicts. `flags` is TOUCH_WRITE or 0; `pc` is the hook's return address. */
void observe_access(uintptr_t address, size_t size, uint32_t flags, uintptr_t pc);

/* An atomic operation has just been made, under the same promise. A failed compare-and-swap is a
 * load. `order` is an __ATOMIC_ constant. */
enum atomic_operation { ATOMIC_LOAD, ATOMIC_STORE, ATOMIC_UPDATE };
void observe_atomic(uintptr_t address, size_t size, enum atomic_operation operation, int order,
                    uintptr_t pc);
void observe_fence(int order);

/* Order that no event shows: all that came before a release of `key` happens before all that
 * follows a later acquire of it. The key is an address, such as that of a C++ guard. */
void observe_release(uintptr_t key);
void observe_acquire(uintptr_t key);

/* Adds 1 or -1 to the depth of regions in which this thread's accesses are not checked. */
void observe_ignore(int change);

/* After a block is taken, and before it is given back. `pc` is the return address of free. */
void observe_allocation(uintptr_t block, size_t size);
void observe_free(uintptr_t block, size_t size, uintptr_t pc);

/* Memory starts a new life, as a mapping or a thread's stack: its past accesses are forgotten. */
void observe_fresh_memory(uintptr_t start, size_t size);

#endif
