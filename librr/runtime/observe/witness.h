/* The observer's state for one thread, and which of its doings the launcher has asked for. */
#ifndef LIBRR_RUNTIME_OBSERVE_WITNESS_H
#define LIBRR_RUNTIME_OBSERVE_WITNESS_H

#include "channel/observer.h"
#include "runtime/observe/recent.h"
#include "runtime/observe/unwind.h"

struct witness {
  bool busy;               /* a signal handler that interrupts the observer goes unseen */
  bool checks;             /* its accesses go to the race detector */
  bool hurries;            /* it has made an access, and only chosen ones are to be shown */
  int32_t ignores;         /* the depth of regions in which they do not */
  uint64_t accesses, size; /* how many it has made, and how large the latest was */
  struct view view;
  struct recent recent;
  uint32_t thread;
  uintptr_t stack_top, deepest; /* the part of its stack that it is known to have used */

  /* Its stack when it last created a thread: the locals that it shares are nearly always in it. */
  struct activation *activations;
  uint32_t activation_count;

  /* By enum choice_space: the first range that is not over, and where it starts. */
  const struct choice *choices[2];
  uint64_t next_chosen[2];

  /* A hook's event, which waits here for the value that its variable has at the end. */
  bool holds_back;
  struct observation held_back;
};

/* NULL until the thread first does something. */
extern HIDDEN __thread struct witness *witness;

struct witness *witness_start(const struct thread *thread);
void witness_note_depth(struct witness *self, uintptr_t depth);

/* NULL if what this thread does now is not observed. Otherwise witness_leave must follow. */
static inline struct witness *witness_enter(void) {
  if (unlikely(!local.thread)) return NULL;
  struct witness *self = likely(witness) ? witness : witness_start(local.thread);
  if (unlikely(self->busy)) return NULL;
  self->busy = true;
  const uintptr_t here = (uintptr_t)__builtin_dwarf_cfa();
  if (unlikely(here < self->deepest)) witness_note_depth(self, here);
  __atomic_signal_fence(__ATOMIC_SEQ_CST);
  return self;
}

static inline void witness_leave(struct witness *self) {
  __atomic_signal_fence(__ATOMIC_SEQ_CST);
  self->busy = false;
}

/* The numbers that a thread asks about only grow. */
bool witness_is_chosen(struct witness *self, enum choice_space space, uint64_t number);

bool witness_watches_variable(uintptr_t address, size_t size);
bool witness_watches_block(uintptr_t block, size_t size);

void witness_remember_stack(struct witness *self);

/* Whose stack the address is on, if any, and in which frame. */
struct frame_spot witness_locate(uintptr_t address);

/* Of something that is no event. */
struct observation witness_observation(enum observed what, uintptr_t address);

#endif
