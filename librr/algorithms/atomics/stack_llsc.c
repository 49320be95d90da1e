/* A lock-free stack. Store-conditional fails after any write to the head, even one that put the
 * same node back, so a pop never installs a `next` that has gone stale. */
#include <librr/algorithms.h>

void rr_stack_push(rr_stack *stack, rr_stack_node *node) {
  do {
    RR_WRITE(node->next, RR_LOAD_LINK(stack->head));
  } while (!RR_STORE_CONDITIONAL(stack->head, node));
}

rr_stack_node *rr_stack_pop(rr_stack *stack) {
  for (;;) {
    rr_stack_node *top = RR_LOAD_LINK(stack->head);
    if (!top || RR_STORE_CONDITIONAL(stack->head, RR_READ(top->next))) return top;
  }
}
