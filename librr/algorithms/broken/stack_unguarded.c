/* A push that stores the head without checking it.
 *
 * Thread 1 points its node at the head. Thread 2 pops that head, or pushes another. Thread 1 then
 * makes its node the head, which undoes what thread 2 did. */
#include "algorithms/broken/broken.h"

void stack_push_unguarded(rr_stack *stack, rr_stack_node *node) {
  RR_WRITE(node->next, RR_READ(stack->head));
  RR_WRITE(stack->head, node);
}
