/* What both kinds of monitor share. A thread that waits, for a signal or to resume after giving
 * one, stands in a queue and sleeps at a gate of its own. */
#ifndef LIBRR_ALGORITHMS_MONITORS_MONITOR_H
#define LIBRR_ALGORITHMS_MONITORS_MONITOR_H

#include "algorithms/common/gate.h"
#include "algorithms/common/queue.h"

struct rr_monitor {
  const rr_monitor_type *type;
  int threads, conditions;
  uint64_t rank; /* its place in the lock order */
  gate free;
  gate *resume;       /* by thread */
  shared_int *behind; /* the links of all the queues */
  queue *waiters;     /* by condition */
  queue urgent;       /* signallers that have lent the monitor out */
  shared_int owner;   /* plus one, or 0: only rr_monitor_enter sets it */
  shared_int depth;   /* how often the owner has entered again */
};

struct rr_monitor_type {
  void (*vacate)(rr_monitor *monitor);
  void (*wait)(rr_monitor *monitor, int me); /* it is in the condition's queue already */
  void (*wake)(rr_monitor *monitor, int me, int waiter);
};

void monitor_make(rr_monitor *monitor, const struct maker *maker, const rr_monitor_type *type,
                  int conditions);

/* The same as the public calls, for an algorithm that never enters twice and needs no checks. */
void monitor_enter(rr_monitor *monitor);
void monitor_leave(rr_monitor *monitor);
void monitor_wait(rr_monitor *monitor, int me, int condition);
void monitor_signal(rr_monitor *monitor, int me, int condition);
void monitor_broadcast(rr_monitor *monitor, int me, int condition);

void mesa_vacate(rr_monitor *monitor);
void mesa_wake(rr_monitor *monitor, int me, int waiter);

#endif
