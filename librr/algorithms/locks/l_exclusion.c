/* The filter lock that admits l threads. With only n - l levels, l are left. A victim waits only
 * while l others are ahead, so fewer than l that halt inside cannot block it. */
#include "algorithms/locks/filter.h"

static void acquire(void *self, int me) {
  struct filter *filter = self;
  const int l = filter->lock.capacity;
  for (int level = 1; level <= filter->lock.threads - l; level++) filter_pass(filter, me, level, l);
}

const rr_lock_type l_exclusion = {.size = sizeof(struct filter),
                                  .make = filter_make,
                                  .acquire = acquire,
                                  .release = filter_release};

rr_lock *rr_l_exclusion_new(int threads, int capacity, const char *name) {
  return lock_new(&l_exclusion, threads, capacity, name);
}
