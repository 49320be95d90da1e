/* Insertion into a doubly linked list, with no lock.
 *
 * Thread 1 points its node at both neighbours. Thread 2 inserts its own between the same two.
 * Thread 1 then points the neighbours at its node, and the other is lost. */
#include "algorithms/broken/broken.h"

void list_insert(struct list_node *node, struct list_node *after) {
  struct list_node *next = RR_READ(after->next);
  RR_WRITE(node->next, next);
  RR_WRITE(node->previous, RR_READ(next->previous));
  RR_WRITE(after->next, node);
  RR_WRITE(next->previous, node);
}
