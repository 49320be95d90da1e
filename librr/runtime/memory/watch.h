/* Showing each access to whoever wants to see it: the serial scheduler, the heap's checks, and the
 * observer. */
#ifndef LIBRR_RUNTIME_MEMORY_WATCH_H
#define LIBRR_RUNTIME_MEMORY_WATCH_H

#include "runtime/memory/hook.h"
#include "runtime/thread.h"

bool watch_is_wanted(void);

/* The access is about to be made, and in a parallel run its turn has come. */
void watch_access(struct thread *self, struct reach reach, uintptr_t pc);

void watch_remark(const struct remark *remark);
void watch_event(struct thread *self, const struct attempt *event);
void watch_free(struct thread *self, uintptr_t block, size_t size);

#endif
