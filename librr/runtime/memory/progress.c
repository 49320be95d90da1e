#include "runtime/memory/progress.h"

#include <errno.h>

#include "runtime/lock.h"
#include "runtime/memory/vigil.h"
#include "runtime/sleep.h"
#include "trace/trace.h"

enum {
  BUCKETS = 256,
  SPINS = 125,      /* short, as for a turn */
  NEAR = 4096,      /* accesses */
  LONGEST_LULL = 8, /* each look takes the other thread's count out of its cache */
};

#define NOT_STARTED 0
#define ENDED UINT32_MAX

/* A hook stores its count and loads `stop` with no fence between, so it may miss a sleeper that
 * has missed it. By this time the sleeper can see the count. */
#define SECOND_LOOK (10 * MILLISECOND)

struct sleeper {
  uint32_t thread;
  uint64_t hook; /* it is due once that thread starts this one, or settles the one before */
  uint32_t *state;
  struct sleeper *next;
};

static struct bucket {
  _Alignas(CACHE_LINE) struct lock lock;
  struct sleeper *first;
} * buckets;

static uint32_t *lanes_of_threads; /* the lane plus one */

void progress_prepare(void) {
  buckets = runtime_map(BUCKETS * sizeof *buckets);
  lanes_of_threads = runtime_map(TRACE_THREAD_LIMIT * sizeof *lanes_of_threads);
}

static struct lane *lane_of(uint32_t thread) {
  const uint32_t entry = load_acquire(&lanes_of_threads[thread]);
  return entry == NOT_STARTED || entry == ENDED ? NULL : lane_at(entry - 1);
}

/* How many of its accesses are over. The entry is read twice, since lanes change tenants. */
static uint64_t accesses_over(uint32_t thread) {
  const uint32_t entry = load_ordered(&lanes_of_threads[thread]);
  if (entry == NOT_STARTED) return 0;
  if (entry == ENDED) return UINT64_MAX;
  const struct lane *lane = lane_at(entry - 1);
  const uint64_t count = load_ordered(&lane->count), settled = load_ordered(&lane->settled);
  const uint64_t over = (settled >= count ? settled : count - 1) - load_acquire(&lane->base);
  return load_acquire(&lanes_of_threads[thread]) == ENDED ? UINT64_MAX : over;
}

void progress_announce(struct thread *self) {
  enum { BATCH = 16 };
  struct lane *lane = &self->slot->lane;
  struct bucket *bucket = &buckets[self->number % BUCKETS];
  uint32_t *woken[BATCH], count = 0;
  uint64_t wanted = STOP_NEVER;
  lock_acquire(&bucket->lock);
  const uint64_t over = accesses_over(self->number);
  for (struct sleeper **link = &bucket->first, *sleeper = NULL; (sleeper = *link);) {
    const bool ours = sleeper->thread == self->number;
    if (!ours || sleeper->hook - 1 > over) {
      if (ours && lane->base + sleeper->hook < wanted) wanted = lane->base + sleeper->hook;
      link = &sleeper->next;
      continue;
    }
    *link = sleeper->next;
    if (count == BATCH) futex_wake(woken[--count], 1);
    if (sleep_rouse(sleeper->state)) woken[count++] = sleeper->state;
  }
  store_ordered(&lane->wanted, wanted);
  lock_release(&bucket->lock);
  while (count) futex_wake(woken[--count], 1);
}

void progress_enter(struct thread *self) {
  if (self->number >= TRACE_THREAD_LIMIT) return;
  store_ordered(&lanes_of_threads[self->number], lane_index(&self->slot->lane) + 1);
  progress_announce(self);
}

void progress_leave(struct thread *self) {
  store_ordered(&lanes_of_threads[self->number], ENDED);
  progress_announce(self);
}

/* A thread ends under the bucket's lock, so its lane is still its own here. */
static void enqueue(struct bucket *bucket, struct sleeper *sleeper) {
  lock_acquire(&bucket->lock);
  sleeper->next = bucket->first;
  bucket->first = sleeper;
  struct lane *lane = lane_of(sleeper->thread);
  if (lane && lane->base + sleeper->hook < lane->wanted) {
    store_ordered(&lane->wanted, lane->base + sleeper->hook);
    store_ordered(&lane->stop, 0);
  }
  lock_release(&bucket->lock);
}

static void dequeue(struct bucket *bucket, const struct sleeper *sleeper) {
  lock_acquire(&bucket->lock);
  struct sleeper **link = &bucket->first;
  while (*link && *link != sleeper) link = &(*link)->next;
  if (*link) *link = sleeper->next;
  lock_release(&bucket->lock);
}

/* Sleeps once, until the thread starts that hook; with no limit if `nanoseconds` is 0. Returns
 * whether the limit was reached. */
static bool sleep_for_hook(struct thread *self, uint32_t thread, uint64_t hook,
                           uint64_t nanoseconds) {
  struct bucket *bucket = &buckets[thread % BUCKETS];
  struct sleeper sleeper = {thread, hook, sleep_prepare(), NULL};
  bool timed_out = false;
  enqueue(bucket, &sleeper);
  if (accesses_over(thread) >= hook - 1) {
    sleep_cancel();
  } else if (nanoseconds) {
    timed_out = sleep_for(nanoseconds) == -ETIMEDOUT;
  } else {
    sleep_describe(EVENT_AFTER, 0, NULL);
    self->slot->expected = (struct event){.kind = EVENT_AFTER, .value = hook - 1};
    self->slot->waits_for = thread + 1;
    sleep_as(STATE_TURN, NULL);
  }
  dequeue(bucket, &sleeper);
  return timed_out;
}

static void sleep_until_over(struct thread *self, uint32_t thread, uint64_t number) {
  for (uint64_t limit = SECOND_LOOK; accesses_over(thread) < number;)
    limit = sleep_for_hook(self, thread, number + 1, limit) ? 0 : SECOND_LOOK;
}

static void keep_vigil(struct thread *self, uint32_t thread, uint64_t number) {
  sleep_until_over(self, thread, number - 1);
  for (struct vigil vigil = {0}; accesses_over(thread) < number;) {
    struct lane *lane = lane_of(thread);
    if (lane && vigil_look(&vigil, lane, load_acquire(&lane->base) + number)) return;
    sleep_for_hook(self, thread, number + 1, vigil_interval(&vigil));
  }
}

static uint64_t spin_until_over(uint32_t thread, uint64_t number) {
  uint64_t over = accesses_over(thread);
  for (uint32_t spins = 0, lull = 1; over < number && spins < sleep_spin_budget(SPINS);) {
    for (const uint32_t end = spins + lull; spins < end; spins++) cpu_relax();
    if (lull < LONGEST_LULL) lull++;
    over = accesses_over(thread);
  }
  return over;
}

struct goal {
  uint32_t thread;
  uint64_t number;
};

static bool is_reached(const void *context) {
  const struct goal *goal = context;
  return accesses_over(goal->thread) >= goal->number;
}

void progress_await(struct thread *self, uint32_t thread, uint64_t number, bool away) {
  struct peer *peer = peer_of(self, thread);
  if (number <= peer->ordered) return;
  peer->ordered = spin_until_over(thread, number);
  if (number <= peer->ordered) return;
  if (number - peer->ordered <= NEAR && sleep_yield_for(is_reached, &(struct goal){thread, number}))
    return;
  if (away) {
    keep_vigil(self, thread, number);
  } else {
    sleep_until_over(self, thread, number);
  }
}
