/* What the strategies that draw schedules at random have in common. Each run first draws a style:
 * which points count, how readily deadlines pass, how long a thread may poll. The style narrows the
 * threads down to a field, and the strategy picks from that. */
#ifndef LIBRR_RUNTIME_SERIAL_STRATEGIES_SAMPLING_H
#define LIBRR_RUNTIME_SERIAL_STRATEGIES_SAMPLING_H

#include "runtime/serial/strategy.h"

/* A runner's notes. */
struct __attribute__((may_alias)) traits {
  uint64_t lineage; /* the same thread in every run: its creator's, and which child it is */
  uint64_t breed;   /* equal for threads that did the same things in earlier runs */
  uint64_t deeds;   /* a bit for each action of this run, hashed */
  uint32_t action;  /* what it does next: a hash of the place in its code, below 1 << ACTION_BITS */
  uint32_t children, expected_children;
  uint64_t expected_steps, fewest_steps; /* the most and the least of earlier runs */

  uint64_t owes; /* it may not run until every ready thread has, since this `last_ran` */
  uint32_t give_ways, early_timeouts;
  bool eager;  /* its deadline may pass while others could run */
  bool yields; /* it has just polled for long enough, and should fall behind the others */

  /* For the strategy. */
  uint64_t priority;
  const void *hold;
};

enum { ACTION_BITS = 28 };

static inline struct traits *traits_of(struct runner *runner) {
  _Static_assert(sizeof(struct traits) <= sizeof runner->notes, "they must fit");
  return (struct traits *)runner->notes;
}

/* At least two threads. */
struct field {
  struct runner **runners;
  uint32_t count;
  struct runner *current; /* if it is among them; else NULL */
};

/* These are for a strategy's own functions to be, or to call. */
void sampling_begin(const struct serial_plan *plan);
void sampling_created(struct runner *parent, struct runner *child);
void sampling_arrived(struct runner *self);
void sampling_did(struct runner *self, const struct event *event);
void sampling_ended(struct runner *self);
bool sampling_stops_at(struct runner *self, enum point point);
bool sampling_goes_on(struct runner *current);
uint64_t sampling_choose(struct runner *self, uint64_t count);
struct runner *sampling_pick(const struct scene *scene,
                             struct runner *(*among)(const struct field *field));

#define SAMPLING_FUNCTIONS                                                   \
  .goes_on = sampling_goes_on, .did = sampling_did, .ended = sampling_ended, \
  .stops_at = sampling_stops_at, .choose = sampling_choose

/* After sampling_begin: leave no point out in this run. */
void sampling_stop_everywhere(void);

/* Whether the order of its next step is settled by that of others, as an unlock's is by the locks.
 * Only a try or a data race can tell. */
bool sampling_only_follows(const struct runner *runner);

/* Whether this run gives each breed the same chance, however many threads it has. */
bool sampling_is_by_breed(void);

/* How often a strategy was asked in an average run of this style. */
uint64_t sampling_expected_decisions(void);

/* Above 0 and below 1 << 63, and by breed first if the run is. */
uint64_t sampling_draw_priority(struct runner *runner);

/* Below every priority so far. */
uint64_t sampling_lowest_priority(void);

struct runner *sampling_highest(const struct field *field);

/* Whether the order of the two runners' next steps may matter. */
bool sampling_conflict(const struct runner *a, const struct runner *b);

/* Seeded by the plan. */
uint64_t draw(void);
uint64_t draw_below(uint64_t limit);

/* From 1 to `most`, with each order of magnitude as likely as any other. */
uint64_t draw_magnitude(uint64_t most);

static inline bool one_in(uint64_t odds) {
  return draw_below(odds) == 0;
}

#endif
