/* The algorithms that exist to be caught. Each file gives the interleaving that breaks it, with the
 * threads numbered as in a trace: thread 1 has `me` 0. */
#ifndef LIBRR_ALGORITHMS_BROKEN_BROKEN_H
#define LIBRR_ALGORITHMS_BROKEN_BROKEN_H

#include "algorithms/common/maker.h"

extern const rr_lock_type check_then_set, set_then_check, strict_alternation, lock_two, polite,
    peterson_waiting_unlock, bakery_no_choosing, bakery_overflow, flaky, fast_path;

extern const rr_semaphore_type sem_strong_lost_up, sem_strong_lost_wake, sem_two_binary,
    sem_sleep_race;

extern const rr_monitor_type monitor_silent_wait;
extern const rr_buffer_type buffer_if_mesa;
extern const rr_rwlock_type readers_writers_spinning;

void counter_increment(shared_long *counter);

struct list_node {
  RR_SHARED(struct list_node *) next, previous;
};
void list_insert(struct list_node *node, struct list_node *after);

void stack_push_unguarded(rr_stack *stack, rr_stack_node *node);
void stack_push_cas(rr_stack *stack, rr_stack_node *node);
rr_stack_node *stack_pop_cas(rr_stack *stack);
rr_stack_node *stack_pop_skipping(rr_stack *stack);

void monitor_enter_nested(rr_monitor *one, rr_monitor *other, int me);

long ports_relay(rr_buffer *in, rr_buffer *out, int me);

#endif
