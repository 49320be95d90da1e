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
  rr_monitor_enter(&buffer->monitor, me);
  if (RR_READ(buffer->count) == buffer->slots.capacity)
    rr_monitor_wait(&buffer->monitor, me, NOT_FULL);
  slots_put(&buffer->slots, item);
  RR_FETCH_ADD(buffer->count, 1);
  rr_monitor_signal(&buffer->monitor, me, NOT_EMPTY);
  rr_monitor_leave(&buffer->monitor, me);
  return true;
}

long monitor_buffer_take(void *self, int me) {
  struct monitor_buffer *buffer = self;
  rr_monitor_enter(&buffer->monitor, me);
  if (RR_READ(buffer->count) == 0) rr_monitor_wait(&buffer->monitor, me, NOT_EMPTY);
  const long item = slots_take(&buffer->slots);
  RR_FETCH_ADD(buffer->count, -1);
  rr_monitor_signal(&buffer->monitor, me, NOT_FULL);
  rr_monitor_leave(&buffer->monitor, me);
  return item;
}

static void make(void *self, const struct maker *maker) {
  monitor_buffer_make(self, maker, &rr_hoare);
}

const rr_buffer_type rr_buffer_hoare = {.size = sizeof(struct monitor_buffer),
                                        .make = make,
                                        .put = monitor_buffer_put,
                                        .take = monitor_buffer_take};
