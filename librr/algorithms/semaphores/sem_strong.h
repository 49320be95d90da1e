/* The steps of the strong semaphore, which its broken variants share. */
#ifndef LIBRR_ALGORITHMS_SEMAPHORES_SEM_STRONG_H
#define LIBRR_ALGORITHMS_SEMAPHORES_SEM_STRONG_H

#include "algorithms/monitors/monitor.h"
#include "algorithms/semaphores/semaphore.h"

enum { STRONG_CHANGED, STRONG_CONDITIONS };

struct strong {
  rr_semaphore semaphore;
  rr_monitor monitor;
  shared_int count;
  queue blocked;
  shared_int *next_blocked;
};

void strong_make(void *self, const struct maker *maker, int count);
void strong_down(void *self, int me);
void strong_up(void *self, int me);

/* Inside the monitor: queues, and takes a permit once it is first. Returns how many are left. */
int strong_take_in_turn(struct strong *strong, int me);

#define STRONG_SEMAPHORE(down_step, up_step)                                                      \
  {                                                                                               \
    .size = sizeof(struct strong), .has_doorway = true, .make = strong_make, .down = (down_step), \
    .up = (up_step)                                                                               \
  }

#endif
