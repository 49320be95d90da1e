/* A bounded buffer as a monitor. Each wait is under an `if`, which is right only because a Hoare
 * monitor lets the waiter run before anything else can change. */
#include "algorithms/problems/buffer.h"

enum { NOT_FULL, NOT_EMPTY, CONDITIONS };

void monitor_buffer_make(struct monitor_buffer *self, const struct maker *maker,
                         const rr_monitor_type *type) {
  monitor_make(&self->monitor, maker, type, CONDITIONS);
  slots_make(&self->slots, maker, self->buffer.capacity);
  NAME(maker, self, count);
}

bool monitor_buffer_put(void *self, int me, long item) {
  struct monitor_buffer *buffer = self;
  monitor_enter(&buffer->monitor);
  if (RR_READ(buffer->count) == buffer->slots.capacity)
    monitor_wait(&buffer->monitor, me, NOT_FULL);
  slots_put(&buffer->slots, item);
  RR_FETCH_ADD(buffer->count, 1);
  monitor_signal(&buffer->monitor, me, NOT_EMPTY);
  monitor_leave(&buffer->monitor);
  return true;
}

long monitor_buffer_take(void *self, int me) {
  struct monitor_buffer *buffer = self;
  monitor_enter(&buffer->monitor);
  if (RR_READ(buffer->count) == 0) monitor_wait(&buffer->monitor, me, NOT_EMPTY);
  const long item = slots_take(&buffer->slots);
  RR_FETCH_ADD(buffer->count, -1);
  monitor_signal(&buffer->monitor, me, NOT_FULL);
  monitor_leave(&buffer->monitor);
  return item;
}

static void make(void *self, const struct maker *maker) {
  monitor_buffer_make(self, maker, &rr_hoare);
}

const rr_buffer_type rr_buffer_hoare = {.size = sizeof(struct monitor_buffer),
                                        .make = make,
                                        .put = monitor_buffer_put,
                                        .take = monitor_buffer_take};
