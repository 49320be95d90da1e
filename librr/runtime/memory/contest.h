/* Which accesses are worth a preemption in serial mode. Two accesses conflict if they are by two
 * threads to the same bytes, one writes, no lock is held at both, and no creation or join of a
 * thread orders them. An access is contested if its instruction has been in a conflict, in this run
 * or an earlier one of the search, and its memory has too or is used by another thread. So a helper
 * that mostly works on private data is left alone while it does. The tables forget, since nothing
 * but the speed of a search depends on them. */
#ifndef LIBRR_RUNTIME_MEMORY_CONTEST_H
#define LIBRR_RUNTIME_MEMORY_CONTEST_H

#include "runtime/thread.h"

bool contest_is_likely(const struct thread *self, uintptr_t address, uintptr_t pc);

/* These three while the thread has the turn. */
void contest_note_access(const struct thread *self, uintptr_t address, size_t size, bool write,
                         uintptr_t pc);
void contest_note_free(const struct thread *self, uintptr_t block, size_t size);
void contest_note_event(const struct thread *self, const struct attempt *event);

#endif
