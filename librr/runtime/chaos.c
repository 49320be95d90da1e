#include "runtime/chaos.h"

enum {
  LONGEST_DELAY_LOG2 = 22, /* nanoseconds: about a time slice */
  SHORTEST_DELAY_LOG2 = 7,
  NAP_LOG2 = 15, /* anything shorter is spun, since the kernel cannot sleep so briefly */
  NANOSECONDS_PER_SPIN = 32,
  EVENTS_PER_DELAY = 64, /* of a thread's age: see below */
};

/* A bug needs a delay at one particular event, of a length that we cannot know, and often none
 * anywhere else. So lengths are spread evenly over the orders of magnitude, and each run has its
 * own density. Delays thin out as a thread ages: every phase of a long run gets some, and their
 * total grows only with the logarithm of its length. */
void chaos_delay(struct thread *self) {
  self->chaos.events++;
  if (self->chaos.events < self->chaos.next_delay) return;
  const uint64_t sparseness = 2U << runtime.channel->seed % 3;
  const uint64_t gap = sparseness + self->chaos.events / EVENTS_PER_DELAY;
  const bool first = !self->chaos.next_delay;
  self->chaos.next_delay = self->chaos.events + 1 + thread_random(self) % (2 * gap);
  if (first && thread_random(self) % 2) return;

  const uint64_t magnitude =
      SHORTEST_DELAY_LOG2 + thread_random(self) % (LONGEST_DELAY_LOG2 - SHORTEST_DELAY_LOG2);
  const uint64_t delay = (UINT64_C(1) << magnitude) + thread_random(self) % (1U << magnitude);
  if (magnitude >= NAP_LOG2) {
    nap(delay);
  } else if (runtime.cores == 1) {
    SYSCALL(SYS_sched_yield);
  } else {
    for (uint64_t spins = delay / NANOSECONDS_PER_SPIN; spins; spins--) cpu_relax();
  }
}
