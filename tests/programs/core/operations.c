/* Threads race with every macro and with nested hooks, and the output depends on each result. */
#include <assert.h>
#include <librr.h>

#include "common.h"

enum { THREADS = 4, ROUNDS = 2000 };

struct pair {
  long left, right;
};

static RR_SHARED(long) word, linked, arrived;
static RR_SHARED(struct pair) pair;
static RR_SHARED(int) gate;
static rr_object outer, inner;
static uint64_t guarded, results[THREADS];

static uint64_t race(long me, uint64_t seen) {
  long expected = RR_READ(word);
  seen = mix(seen, RR_CAS(word, &expected, expected + me));
  seen = mix(seen, (uint64_t)RR_EXCHANGE(word, me));
  seen = mix(seen, (uint64_t)RR_FETCH_ADD(word, 3));
  seen = mix(seen, (uint64_t)RR_LOAD_LINK(linked));
  seen = mix(seen, RR_STORE_CONDITIONAL(linked, me));
  RR_WRITE(pair, (struct pair){me, -me});
  const struct pair both = RR_READ(pair);
  assert(both.left == -both.right);

  rr_start_read(&outer);
  rr_start_write(&inner);
  seen = guarded = mix(guarded, seen);
  rr_end_write(&inner);
  rr_end_read(&outer);
  return mix(seen, (uint64_t)both.left);
}

static void *work(void *argument) {
  const long me = (long)argument;
  if (RR_FETCH_ADD(arrived, 1) == THREADS - 1) {
    RR_WRITE(gate, 1);
    RR_WAKE(gate);
  }
  while (!RR_READ(gate)) RR_WAIT(gate, 0);
  for (int i = 0; i < ROUNDS; i++) results[me] = race(me, results[me]);
  return NULL;
}

int main(void) {
  run_threads(THREADS, work);
  for (int i = 0; i < THREADS; i++) printf("%016lx\n", results[i]);
}
