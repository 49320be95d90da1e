/* The workloads, and what each expects as its entry's algorithm. */
#ifndef LIBRR_ALGORITHMS_DEMO_WORKLOADS_H
#define LIBRR_ALGORITHMS_DEMO_WORKLOADS_H

#include "algorithms/demo/demo.h"

/* rr_lock_type. In the second, thread 1 ends after one round. */
extern const struct workload lock_workload, early_exit_workload;

/* rr_lock_type, or NULL for no lock. */
extern const struct workload counter_workload;

/* rr_semaphore_type, rr_monitor_type, rr_buffer_type and rr_rwlock_type. */
extern const struct workload semaphore_workload, monitor_workload, buffer_workload, rwlock_workload;

struct stack_type {
  void (*push)(rr_stack *stack, rr_stack_node *node);
  rr_stack_node *(*pop)(rr_stack *stack);
};
extern const struct workload stack_workload;

struct nesting_type {
  void (*enter_both)(rr_monitor *one, rr_monitor *other, int me);
};
extern const struct workload nesting_workload;

/* Each of these has its one algorithm. */
extern const struct workload list_workload, bouncer_workload, renaming_workload, bump_workload,
    update_workload, ports_workload;

#endif
