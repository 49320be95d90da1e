/* Every thread inserts its node after the head of a circular list. */
#include <stdio.h>
#include <stdlib.h>

#include "algorithms/broken/broken.h"
#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static struct list_node *nodes; /* the head, then one for each thread */

static void reset(const struct demo *demo) {
  (void)demo;
  RR_WRITE(nodes->next, nodes);
  RR_WRITE(nodes->previous, nodes);
}

static void prepare(const struct demo *demo) {
  nodes = demo_need(calloc((size_t)demo->threads + 1, sizeof *nodes));
  for (int i = 0; i <= demo->threads; i++) {
    const struct maker none = {0};
    const struct maker node = i ? maker_element(&none, "node", i) : maker_part(&none, "head");
    NAME(&node, &nodes[i], next);
    NAME(&node, &nodes[i], previous);
  }
  reset(demo);
}

static void insert(const struct demo *demo, int me) {
  (void)demo;
  tally_ask(me);
  list_insert(&nodes[me + 1], nodes);
  tally_enter(me);
}

static void check(const struct demo *demo) {
  int length = 0;
  for (struct list_node *node = nodes, *next = NULL; next != nodes; node = next) {
    next = RR_READ(node->next);
    if (RR_READ(next->previous) != node)
      demo_fail("node %td follows node %td, but does not point back at it", next - nodes,
                node - nodes);
    length += next != nodes;
  }
  if (length != demo->threads) demo_fail("the list has %d of %d nodes", length, demo->threads);
}

static void print_result(const struct demo *demo) {
  printf("the list has all %d nodes, linked both ways\n", demo->threads);
}

const struct workload list_workload = {.in_lockstep = true,
                                       .prepare = prepare,
                                       .round = insert,
                                       .check = check,
                                       .reset = reset,
                                       .print_result = print_result};
