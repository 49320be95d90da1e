/* A wrapper that takes the real lock only when it notices contention.
 *
 * Both threads write `x` and find `y` free. Thread 2, which wrote last, takes the fast path.
 * Thread 1 takes the real lock, which nobody holds, and both are inside. */
#include "algorithms/broken/broken.h"
#include "algorithms/locks/lock.h"

enum { FREE = -1 };

struct fast_path {
  rr_lock lock;
  shared_int x, y;
  shared_bool held; /* the real lock */
};

static void make(void *self, const struct maker *maker) {
  struct fast_path *path = self;
  path->y = (shared_int)RR_VALUE(FREE);
  NAME(maker, path, x);
  NAME(maker, path, y);
  NAME(maker, path, held);
}

static void acquire(void *self, int me) {
  struct fast_path *path = self;
  RR_WRITE(path->x, me);
  RR_AWAIT(RR_READ(path->y) == FREE);
  RR_WRITE(path->y, me);
  if (RR_READ(path->x) != me) RR_AWAIT(!RR_TEST_AND_SET(path->held));
}

static void release(void *self, int me) {
  (void)me;
  struct fast_path *path = self;
  RR_WRITE(path->y, FREE);
  RR_WRITE(path->held, false);
}

const rr_lock_type fast_path = {
    .size = sizeof(struct fast_path), .make = make, .acquire = acquire, .release = release};
