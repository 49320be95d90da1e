/* Finding out that an access is over when its thread makes no further hook: it is blocked in a call
 * that we do not wrap, busy in a library, or computing in registers. It may as well have been
 * preempted just before the access, or be in a page fault for it, or its virtual processor may be
 * stopped, so no length of time proves anything. This does:
 *
 *   - the access is a write, and what it replaces is gone;
 *   - the thread is inside a system call, which the launcher looks up for us, since a descriptor
 *     opened here could take a number that the program counts on; or
 *   - several clock ticks have each found it in user mode, and a hook is only a few instructions
 *     from its access. */
#ifndef LIBRR_RUNTIME_MEMORY_VIGIL_H
#define LIBRR_RUNTIME_MEMORY_VIGIL_H

#include "runtime/memory/lane.h"

/* In a hook that had to wait for another thread, and now has its turn: notes what this access, or a
 * write to the same place right after this read, would replace. */
void vigil_note_contents(const struct lane *lane);

/* All zero to begin with. */
struct vigil {
  uint64_t access;
  uint64_t user_time; /* at the last tick, plus one */
  uint32_t ticks, looks;
  uint64_t question; /* or 0 */
};

/* Whether the lane's access `number` is over, by evidence found now or by another thread. */
bool vigil_look(struct vigil *vigil, struct lane *lane, uint64_t number);

/* How many nanoseconds to wait before the next look. */
uint64_t vigil_interval(const struct vigil *vigil);

#endif
