/* The buffer that waits under an `if`, in a signal-and-continue monitor.
 *
 * One consumer waits. The producer puts an item and signals it. The other consumer gets in first
 * and takes the item. The first does not look again, and takes from an empty buffer. */
#include "algorithms/broken/broken.h"
#include "algorithms/problems/buffer.h"

static void make(void *self, const struct maker *maker) {
  monitor_buffer_make(self, maker, &rr_mesa);
}

const rr_buffer_type buffer_if_mesa = {.size = sizeof(struct monitor_buffer),
                                       .make = make,
                                       .put = monitor_buffer_put,
                                       .take = monitor_buffer_take};
