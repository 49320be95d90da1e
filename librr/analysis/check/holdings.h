/* The locks that one thread holds, followed through its events. */
#ifndef LIBRR_ANALYSIS_CHECK_HOLDINGS_H
#define LIBRR_ANALYSIS_CHECK_HOLDINGS_H

#include "analysis/check/evidence.h"

struct hold {
  uint32_t object;
  bool shared;
  uint64_t event; /* that took it */
};

/* All zero is empty; free `all.items` when done. */
struct holdings {
  VECTOR(struct entered_hold {
    struct hold hold;
    uint64_t depth;
  })
  all; /* in the order of their taking */
};

enum holding_change {
  HOLDING_SAME,   /* also for re-entry */
  HOLDING_GAINED, /* it is the last of `all` */
  HOLDING_LOST,
  HOLDING_FOREIGN, /* the thread released a lock that it did not hold */
};

enum holding_change holdings_apply(struct holdings *holdings, const struct event *event,
                                   uint64_t number);

/* For every site that lists its locks: asks where those were taken, and then fills them in. */
struct lock_lists {
  VECTOR(struct listed_hold {
    struct site *site;
    struct hold hold;
  })
  all;
};
bool lock_lists_ask(struct lock_lists *lists, const struct findings *findings,
                    struct evidence *evidence, struct error *error);
void lock_lists_fill(struct lock_lists *lists, const struct evidence *evidence);

#endif
