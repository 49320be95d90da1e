/* Peterson's lock for n threads. Each of n - 1 levels holds back one thread, so one is left. No
 * thread starves, but there is no bound on how often one is overtaken. */
#include "algorithms/locks/filter.h"

void filter_make(void *self, const struct maker *maker) {
  struct filter *filter = self;
  ARRAY(maker, filter, level, maker->threads);
  ARRAY(maker, filter, victim, maker->threads);
}

static bool is_crowded(struct filter *filter, int me, int level, int crowd) {
  for (int other = 0; other < filter->lock.threads; other++)
    if (other != me && RR_READ(filter->level[other]) >= level && --crowd == 0) return true;
  return false;
}

void filter_pass(struct filter *filter, int me, int level, int crowd) {
  RR_WRITE(filter->level[me], level);
  RR_WRITE(filter->victim[level], me);
  RR_AWAIT(!is_crowded(filter, me, level, crowd) || RR_READ(filter->victim[level]) != me);
}

static void acquire(void *self, int me) {
  struct filter *filter = self;
  for (int level = 1; level < filter->lock.threads; level++) filter_pass(filter, me, level, 1);
}

void filter_release(void *self, int me) {
  struct filter *filter = self;
  RR_WRITE(filter->level[me], 0);
}

const rr_lock_type rr_filter = {.size = sizeof(struct filter),
                                .make = filter_make,
                                .acquire = acquire,
                                .release = filter_release};
