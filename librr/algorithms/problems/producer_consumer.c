/* An unbounded buffer: one semaphore counts the items, and a binary one guards their list. */
#include <stdlib.h>

#include "algorithms/problems/buffer.h"
#include "algorithms/semaphores/semaphore.h"

struct cell {
  long item; /* set before the cell is shared */
  RR_SHARED(struct cell *) next;
};

struct unbounded {
  rr_buffer buffer;
  gate mutex;
  shared_int items;
  RR_SHARED(struct cell *) first, last;
};

static void make(void *self, const struct maker *maker) {
  struct unbounded *list = self;
  gate_make(&list->mutex, maker, "mutex", true);
  NAME(maker, list, items);
  NAME(maker, list, first);
  NAME(maker, list, last);
}

static bool put(void *self, int me, long item) {
  (void)me;
  struct unbounded *list = self;
  struct cell *cell = calloc(1, sizeof *cell);
  if (!cell) return false;
  cell->item = item;
  gate_pass(&list->mutex);
  struct cell *last = RR_EXCHANGE(list->last, cell);
  if (last) {
    RR_WRITE(last->next, cell);
  } else {
    RR_WRITE(list->first, cell);
  }
  gate_open(&list->mutex);
  futex_up(&list->items);
  return true;
}

static long take(void *self, int me) {
  (void)me;
  struct unbounded *list = self;
  futex_down(&list->items);
  gate_pass(&list->mutex);
  struct cell *cell = RR_READ(list->first), *next = RR_READ(cell->next);
  RR_WRITE(list->first, next);
  if (!next) RR_WRITE(list->last, NULL);
  gate_open(&list->mutex);
  const long item = cell->item;
  free(cell);
  return item;
}

static void drain(void *self) {
  struct unbounded *list = self;
  while (RR_READ(list->first)) take(self, 0);
}

const rr_buffer_type rr_producer_consumer = {.size = sizeof(struct unbounded),
                                             .is_unbounded = true,
                                             .make = make,
                                             .put = put,
                                             .take = take,
                                             .drain = drain};
