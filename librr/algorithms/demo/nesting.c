/* Each thread has an account that is a monitor, in a ring. In each round it moves one coin from
 * its own to the next, for which it holds both. */
#include <stdio.h>

#include "algorithms/demo/tally.h"
#include "algorithms/demo/workloads.h"

static rr_monitor *accounts[DEMO_MAX_THREADS];
static shared_long *balances;

static void prepare(const struct demo *demo) {
  balances = demo_variables(demo->threads, sizeof *balances, "balance");
  for (int thread = 0; thread < demo->threads; thread++) {
    char name[32];
    snprintf(name, sizeof name, "account[%d]", thread);
    accounts[thread] = demo_need(rr_monitor_new(&rr_mesa, demo->threads, 0, name));
  }
}

static void pay(const struct demo *demo, int me) {
  const struct nesting_type *type = demo->entry->algorithm;
  const int next = (me + 1) % demo->threads;
  tally_ask(me);
  type->enter_both(accounts[me], accounts[next], me);
  tally_enter(me);
  RR_UPDATE(balances[me], -, 1);
  RR_UPDATE(balances[next], +, 1);
  rr_monitor_leave(accounts[next], me);
  rr_monitor_leave(accounts[me], me);
}

static void check(const struct demo *demo) {
  for (int thread = 0; thread < demo->threads; thread++) {
    const long balance = RR_READ(balances[thread]);
    if (balance) demo_fail("account %d ends with %ld, not 0", thread, balance);
  }
}

static void print_result(const struct demo *demo) {
  (void)demo;
  printf("%ld payments, and every account is even\n", tally_entries());
}

const struct workload nesting_workload = {
    .prepare = prepare, .round = pay, .check = check, .print_result = print_result};
