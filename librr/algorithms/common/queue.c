#include "algorithms/common/queue.h"

void queue_add(queue *self, shared_int *behind, int thread) {
  const struct queue_ends ends = RR_READ(*self);
  if (ends.last) RR_WRITE(behind[ends.last - 1], thread + 1);
  RR_WRITE(*self, (struct queue_ends){ends.first ? ends.first : thread + 1, thread + 1});
}

int queue_first(queue *self) {
  return RR_READ(*self).first - 1;
}

int queue_take(queue *self, shared_int *behind) {
  const struct queue_ends ends = RR_READ(*self);
  if (!ends.first) return NOBODY;
  struct queue_ends rest = {0};
  if (ends.first != ends.last)
    rest = (struct queue_ends){RR_EXCHANGE(behind[ends.first - 1], 0), ends.last};
  RR_WRITE(*self, rest);
  return ends.first - 1;
}
