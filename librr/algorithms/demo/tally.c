#include "algorithms/demo/tally.h"

#include <stdio.h>

enum { ORDER_SHOWN = 32 };

static struct {
  int threads;
  shared_long clock; /* counts the doorways that have ended */
  shared_long entries;
  shared_int order[ORDER_SHOWN];
  shared_long *queued_at; /* by thread; 0 unless it waits */
  shared_long *overtaken; /* by thread, in its present wait */
  shared_long *worst;
  long arrived_at[DEMO_MAX_THREADS]; /* each only its thread's */
} tally;

static shared_long *statistics(const char *name) {
  shared_long *variables = demo_variables(tally.threads, sizeof *variables, name);
  for (int thread = 0; thread < tally.threads; thread++) RR_STATISTIC(variables[thread]);
  return variables;
}

void tally_prepare(int threads) {
  tally.threads = threads;
  RR_STATISTIC(tally.clock);
  RR_STATISTIC(tally.entries);
  for (int place = 0; place < ORDER_SHOWN; place++) RR_STATISTIC(tally.order[place]);
  tally.queued_at = statistics("tally.queued_at");
  tally.overtaken = statistics("tally.overtaken");
  tally.worst = statistics("tally.worst");
}

void tally_enter(int me) {
  RR_WRITE(tally.queued_at[me], 0);
  const long place = RR_FETCH_ADD(tally.entries, 1);
  if (place < ORDER_SHOWN) RR_WRITE(tally.order[place], me + 1);
  for (int other = 0; other < tally.threads; other++) {
    const long queued_at = other == me ? 0 : RR_READ(tally.queued_at[other]);
    if (!queued_at || queued_at > tally.arrived_at[me]) continue;
    const long times = RR_FETCH_ADD(tally.overtaken[other], 1) + 1;
    for (long worst = 0; worst < times && !RR_CAS(tally.worst[other], &worst, times);) continue;
  }
  RR_WRITE(tally.overtaken[me], 0);
}

void tally_stage(void *context, int me, rr_stage stage) {
  (void)context;
  switch (stage) {
    case RR_ARRIVED: tally.arrived_at[me] = RR_READ(tally.clock); break;
    case RR_QUEUED: RR_WRITE(tally.queued_at[me], RR_FETCH_ADD(tally.clock, 1) + 1); break;
    case RR_ADMITTED: tally_enter(me); break;
  }
}

void tally_ask(int me) {
  tally_stage(NULL, me, RR_ARRIVED);
  tally_stage(NULL, me, RR_QUEUED);
}

long tally_entries(void) {
  return RR_READ(tally.entries);
}

void tally_print_order(void) {
  const long entries = tally_entries();
  char order[ORDER_SHOWN * sizeof " 512"] = "";
  size_t length = 0;
  for (long place = 0; place < entries && place < ORDER_SHOWN; place++) {
    const int thread = RR_READ(tally.order[place]);
    if (thread) length += (size_t)snprintf(order + length, sizeof order - length, " %d", thread);
  }
  if (entries > ORDER_SHOWN) {
    printf("order of entry:%s and %ld more\n", order, entries - ORDER_SHOWN);
  } else {
    printf("order of entry:%s\n", length ? order : " none");
  }
}

void tally_print_overtaking(void) {
  long most = 0;
  int victim = 0;
  for (int thread = 0; thread < tally.threads; thread++) {
    const long worst = RR_READ(tally.worst[thread]);
    if (worst > most) most = worst, victim = thread + 1;
  }
  if (most) {
    printf("most times overtaken: %ld (thread %d)\n", most, victim);
  } else {
    puts("most times overtaken: 0");
  }
}
