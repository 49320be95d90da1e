/* A pop that walks on after a failed swap, where it should start again at the head.
 *
 * Thread 1 reads the head. Thread 2 leaves another node on top of it. Every swap of thread 1 fails,
 * it walks off the end, and it calls the stack empty. */
#include "algorithms/broken/broken.h"

rr_stack_node *stack_pop_skipping(rr_stack *stack) {
  for (rr_stack_node *top = RR_READ(stack->head); top; top = RR_READ(top->next)) {
    rr_stack_node *expected = top;
    if (RR_CAS(stack->head, &expected, RR_READ(top->next))) return top;
  }
  return NULL;
}
