/* A stack on compare-and-swap, which is right only while no node is pushed twice.
 *
 * Thread 1 reads the head A and its next, B. Thread 2 pops both and pushes A back. The head is A
 * again, so thread 1's swap succeeds, and the new head is B, which thread 2 holds. */
#include "algorithms/broken/broken.h"

void stack_push_cas(rr_stack *stack, rr_stack_node *node) {
  rr_stack_node *top = RR_READ(stack->head);
  do {
    RR_WRITE(node->next, top);
  } while (!RR_CAS(stack->head, &top, node));
}

rr_stack_node *stack_pop_cas(rr_stack *stack) {
  for (;;) {
    rr_stack_node *top = RR_READ(stack->head), *expected = top;
    if (!top || RR_CAS(stack->head, &expected, RR_READ(top->next))) return top;
  }
}
