/* A queue of threads, for use under a lock. It is linked through an array with one cell a thread,
 * which queues can share if no thread is in two at once. All zero is empty. */
#ifndef LIBRR_ALGORITHMS_COMMON_QUEUE_H
#define LIBRR_ALGORITHMS_COMMON_QUEUE_H

#include "algorithms/common/maker.h"

enum { NOBODY = -1 };

struct queue_ends {
  int first, last; /* each plus one */
};
typedef RR_SHARED(struct queue_ends) queue;

void queue_add(queue *self, shared_int *behind, int thread);

/* Both give NOBODY if it is empty. */
int queue_first(queue *self);
int queue_take(queue *self, shared_int *behind);

#endif
