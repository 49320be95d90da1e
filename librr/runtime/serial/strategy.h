/* A strategy decides which thread runs next. It lives inside the program, so it obeys the rules in
 * runtime/runtime.h, and its static variables start afresh in each run. Only one thread is ever in
 * its functions. It need not keep the schedule: the scheduler writes that down. */
#ifndef LIBRR_RUNTIME_SERIAL_STRATEGY_H
#define LIBRR_RUNTIME_SERIAL_STRATEGY_H

#include "runtime/seam.h"
#include "runtime/serial/runner.h"

struct scene {
  struct runner **runners; /* all live threads, by number, with their standing up to date */
  uint32_t count;
  uint32_t ready, timed;  /* how many stand so; together at least 1 */
  struct runner *current; /* the one that had the turn; NULL if it has ended */

  /* The fair pick that preempts nobody: `current` if it is ready and does not give way, else the
   * ready thread that has waited longest, else the one whose deadline is first. */
  struct runner *natural;
};

enum mark { MARK_AWAIT_BEGIN, MARK_AWAIT_RETRY, MARK_AWAIT_END, MARK_PROGRESS };

/* Only `pick` is required. */
struct strategy {
  void (*begin)(const struct serial_plan *plan);

  /* Returns a runner that is ready or timed. Called at every point, even if there is only one. A
   * pick costs a preemption if it passes over a `current` that is ready and does not give way, or
   * if it is timed while some thread is ready and not idle. */
  struct runner *(*pick)(const struct scene *scene);

  /* Whether `pick` is sure to return `current`, which is ready and does not give way. If so, the
   * other threads are not looked at, and their standing in the scene is stale. */
  bool (*goes_on)(struct runner *current);

  /* For seam_choose, with `count` above 1. Without this, the first. */
  uint64_t (*choose)(struct runner *self, uint64_t count);

  /* Whether to stop at this POINT_AFTER or POINT_ACCESS. Without this, at every contested access
   * and after no event. */
  bool (*stops_at)(struct runner *self, enum point point);

  /* These run on the thread's own stack. It has come to a point, and `pick` is next; its step has
   * become an event, whose object is released; it passed a mark; it has ended. */
  void (*arrived)(struct runner *self);
  void (*did)(struct runner *self, const struct event *event);
  void (*marked)(struct runner *self, enum mark mark);
  void (*ended)(struct runner *self);

  /* In the creator, before the child can be picked. `parent` is NULL for the main thread. */
  void (*created)(struct runner *parent, struct runner *child);

  /* The strategy tells livelock itself. Otherwise the scheduler halts a run whose ready threads
   * stay idle. It always halts a deadlock. */
  bool judges_livelock;
};

extern HIDDEN const struct strategy schedule_strategy, random_strategy, pct_strategy, pos_strategy,
    conflict_strategy;
extern HIDDEN const struct strategy exhaustive_strategy;

/* Ends the run, from `pick`. */
void scheduler_halt(enum halt halt) __attribute__((noreturn));

/* How the run stands: its steps, turns and preemptions so far. */
static inline const struct serial_result *strategy_result(void) {
  return &runtime.channel->serial.result;
}

/* Memory that lasts across runs and that the search can read: serial.memory_size bytes. */
static inline void *strategy_memory(void) {
  struct channel *channel = runtime.channel;
  return ((struct serial_tables *)channel_at(channel, channel->serial.tables_offset))->memory;
}

#endif
