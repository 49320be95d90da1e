/* Each round pops two nodes and pushes them back. There are two for every thread, so the stack is
 * never empty at a pop. */
#include <stdio.h>
#include <stdlib.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

enum { HELD = 2 };

static rr_stack stack;
static rr_stack_node *nodes;
static shared_int *holders; /* by node: a thread's number, or 0 */

static void prepare(const struct demo *demo) {
  const int count = HELD * demo->threads;
  nodes = demo_need(calloc((size_t)count, sizeof *nodes));
  holders = demo_variables(count, sizeof *holders, "holder");
  stack = (rr_stack){RR_VALUE(nodes)};
  RR_NAME(stack.head, "head");
  for (int i = 0; i < count; i++) {
    const struct maker node = maker_element(&(struct maker){0}, "node", i);
    nodes[i] = (rr_stack_node){RR_VALUE(i + 1 < count ? &nodes[i + 1] : NULL)};
    NAME(&node, &nodes[i], next);
  }
}

static rr_stack_node *pop(const struct stack_type *type, int me) {
  rr_stack_node *node = type->pop(&stack);
  if (!node) demo_fail("thread %d found the stack empty, which it never was", me + 1);
  const int holder = RR_EXCHANGE(holders[node - nodes], me + 1);
  if (holder)
    demo_fail("thread %d popped node %td, which thread %d holds", me + 1, node - nodes, holder);
  return node;
}

static void push(const struct stack_type *type, rr_stack_node *node) {
  RR_WRITE(holders[node - nodes], 0);
  type->push(&stack, node);
}

static void pop_and_push(const struct demo *demo, int me) {
  const struct stack_type *type = demo->entry->algorithm;
  tally_ask(me);
  rr_stack_node *first = pop(type, me);
  tally_enter(me);
  rr_stack_node *second = pop(type, me);
  push(type, first);
  push(type, second);
}

static void check(const struct demo *demo) {
  const int count = HELD * demo->threads;
  int length = 0;
  for (rr_stack_node *node = RR_READ(stack.head); node; node = RR_READ(node->next))
    if (++length > count) demo_fail("the stack has become a cycle");
  if (length < count) demo_fail("the stack has %d of its %d nodes", length, count);
}

static void print_result(const struct demo *demo) {
  printf("the stack has each of its %d nodes once\n", HELD * demo->threads);
}

const struct workload stack_workload = {
    .prepare = prepare, .round = pop_and_push, .check = check, .print_result = print_result};
