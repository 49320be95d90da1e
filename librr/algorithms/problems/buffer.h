/* What every buffer has, and the ring of slots that the bounded ones share. */
#ifndef LIBRR_ALGORITHMS_PROBLEMS_BUFFER_H
#define LIBRR_ALGORITHMS_PROBLEMS_BUFFER_H

#include "algorithms/monitors/monitor.h"

struct rr_buffer {
  const rr_buffer_type *type;
  int threads, capacity;
};

struct rr_buffer_type {
  size_t size;
  bool is_unbounded;
  void (*make)(void *self, const struct maker *maker);
  bool (*put)(void *self, int me, long item);
  long (*take)(void *self, int me);
  void (*drain)(void *self); /* optional: frees the items that are left */
};

/* For use under a lock, by a caller who knows that there is room, or an item. */
struct slots {
  shared_long *slot;
  shared_int next_in, next_out;
  int capacity;
};

void slots_make(struct slots *slots, const struct maker *maker, int capacity);
void slots_put(struct slots *slots, long item);
long slots_take(struct slots *slots);

/* The buffer that is a monitor, of whichever kind. */
struct monitor_buffer {
  rr_buffer buffer;
  rr_monitor monitor;
  struct slots slots;
  shared_int count;
};

void monitor_buffer_make(struct monitor_buffer *self, const struct maker *maker,
                         const rr_monitor_type *type);
bool monitor_buffer_put(void *self, int me, long item);
long monitor_buffer_take(void *self, int me);

#endif
