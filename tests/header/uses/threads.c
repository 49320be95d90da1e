/* What the macros and hooks promise between threads. */
#include <pthread.h>
#include <stddef.h>

#include "check.h"

enum { THREADS = 4, ROUNDS = 500, TOTAL = THREADS * ROUNDS };

static void run_in_threads(void *(*body)(void *)) {
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, body, NULL) == 0);
  for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
}

static RR_SHARED(int) added, swapped, linked;

static void *count_atomically(void *unused) {
  for (int i = 0; i < ROUNDS; i++) {
    RR_FETCH_ADD(added, 1);
    int seen = RR_READ(swapped);
    while (!RR_CAS(swapped, &seen, seen + 1)) continue;
    while (!RR_STORE_CONDITIONAL(linked, RR_LOAD_LINK(linked) + 1)) continue;
  }
  return unused;
}

static RR_SHARED(int) spin_lock, sleep_lock;
static int under_spin_lock, under_sleep_lock;

static void *count_under_locks(void *unused) {
  for (int i = 0; i < ROUNDS; i++) {
    while (RR_TEST_AND_SET(spin_lock)) RR_AWAIT(RR_READ(spin_lock) == 0);
    rr_enter_critical("spin", 1);
    under_spin_lock++;
    rr_leave_critical("spin");
    RR_WRITE(spin_lock, 0);

    while (RR_EXCHANGE(sleep_lock, 1)) RR_WAIT(sleep_lock, 1);
    under_sleep_lock++;
    RR_WRITE(sleep_lock, 0);
    RR_WAKE(sleep_lock);
    rr_progress();
  }
  return unused;
}

static rr_object guard;
static int halves[2];

static void *guard_own_data(void *unused) {
  for (int i = 0; i < ROUNDS; i++) {
    rr_start_write(&guard);
    halves[0]++;
    halves[1]++;
    rr_end_write(&guard);
    rr_start_read(&guard);
    CHECK(halves[0] == halves[1]);
    rr_end_read(&guard);
  }
  return unused;
}

static RR_SHARED(int) readers;

/* No reader leaves until all are inside, so this ends only if they share the object. */
static void *read_together(void *unused) {
  rr_start_read(&guard);
  RR_FETCH_ADD(readers, 1);
  RR_AWAIT(RR_READ(readers) == THREADS);
  rr_end_read(&guard);
  return unused;
}

void use_threads(void) {
  run_in_threads(count_atomically);
  CHECK(RR_READ(added) == TOTAL && RR_READ(swapped) == TOTAL && RR_READ(linked) == TOTAL);
  run_in_threads(count_under_locks);
  CHECK(under_spin_lock == TOTAL && under_sleep_lock == TOTAL);
  rr_name(&guard, "halves");
  run_in_threads(guard_own_data);
  CHECK(halves[0] == TOTAL);
  run_in_threads(read_together);
  CHECK(RR_READ(readers) == THREADS);
}
