/* The lock of Burns and Lamport, with the least memory that there can be: one bit a thread. A
 * thread steps back for any lower one and outwaits the higher ones, so the higher ones may starve.
 */
#include "algorithms/locks/lock.h"

struct one_bit {
  rr_lock lock;
  shared_bool *flag;
};

static void make(void *self, const struct maker *maker) {
  struct one_bit *bits = self;
  ARRAY(maker, bits, flag, maker->threads);
}

static bool try_lower(struct one_bit *bits, int me) {
  RR_WRITE(bits->flag[me], true);
  for (int lower = 0; lower < me; lower++) {
    if (!RR_READ(bits->flag[lower])) continue;
    RR_WRITE(bits->flag[me], false);
    RR_AWAIT(!RR_READ(bits->flag[lower]));
    return false;
  }
  return true;
}

static void acquire(void *self, int me) {
  struct one_bit *bits = self;
  while (!try_lower(bits, me)) continue;
  for (int higher = me + 1; higher < bits->lock.threads; higher++)
    RR_AWAIT(!RR_READ(bits->flag[higher]));
}

static void release(void *self, int me) {
  struct one_bit *bits = self;
  RR_WRITE(bits->flag[me], false);
}

const rr_lock_type rr_one_bit = {
    .size = sizeof(struct one_bit), .make = make, .acquire = acquire, .release = release};
