/* Orders of locks. In the scenarios that end, threads take their locks one thread at a time, by a
 * semaphore, so no run deadlocks. */
#include <librr.h>
#include <semaphore.h>
#include <stdlib.h>
#include <time.h>

#include "check/scenario.h"

enum { ACCOUNTS = 40 };

static pthread_mutex_t a = PTHREAD_MUTEX_INITIALIZER, b = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t c = PTHREAD_MUTEX_INITIALIZER, gate = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t again = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static pthread_rwlock_t x = PTHREAD_RWLOCK_INITIALIZER, y = PTHREAD_RWLOCK_INITIALIZER;
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
static pthread_mutex_t *accounts;
static pthread_barrier_t both;
static sem_t turn;

__attribute__((noinline)) static void prepare(void) {
  sem_init(&turn, 0, 1);
  pthread_barrier_init(&both, NULL, 2);
  accounts = calloc(ACCOUNTS, sizeof(pthread_mutex_t));
}

#define IN_TURN(name, ...) \
  static void name(void) { \
    sem_wait(&turn);       \
    __VA_ARGS__;           \
    sem_post(&turn);       \
  }
#define HOLDING(lock, ...) (pthread_mutex_lock(lock), __VA_ARGS__, pthread_mutex_unlock(lock))
#define READING(lock, ...) (pthread_rwlock_rdlock(lock), __VA_ARGS__, pthread_rwlock_unlock(lock))
#define WRITING(lock, ...) (pthread_rwlock_wrlock(lock), __VA_ARGS__, pthread_rwlock_unlock(lock))
#define NOTHING ((void)0)

__attribute__((noinline)) static void nest(pthread_mutex_t *outer, pthread_mutex_t *inner) {
  pthread_mutex_lock(outer);
  pthread_mutex_lock(inner);
  pthread_mutex_unlock(inner);
  pthread_mutex_unlock(outer);
}

static void transfer_between_all(void) {
  for (int from = 0; from < ACCOUNTS; from++)
    for (int to = 0; to < ACCOUNTS; to++)
      if (from != to) nest(&accounts[from], &accounts[to]);
}

static void lock_in_time(pthread_mutex_t *lock) {
  const struct timespec deadline = {.tv_sec = time(NULL) + 1000};
  pthread_mutex_timedlock(lock, &deadline);
}

IN_TURN(ab, nest(&a, &b); nest(&a, &b))
IN_TURN(ba, nest(&b, &a))
IN_TURN(bc, nest(&b, &c))
IN_TURN(ca, nest(&c, &a))
IN_TURN(cb, nest(&c, &b))
IN_TURN(ab_and_ba, nest(&a, &b); nest(&b, &a))
IN_TURN(gated_ab, HOLDING(&gate, nest(&a, &b)))
IN_TURN(gated_ba, HOLDING(&gate, nest(&b, &a)))
IN_TURN(read_gated_ab, READING(&x, nest(&a, &b)))
IN_TURN(read_gated_ba, READING(&x, nest(&b, &a)))
IN_TURN(write_gated_ba, WRITING(&x, nest(&b, &a)))
IN_TURN(b_try_a, HOLDING(&b, pthread_mutex_trylock(&a), pthread_mutex_unlock(&a)))
IN_TURN(b_timed_a, HOLDING(&b, lock_in_time(&a), pthread_mutex_unlock(&a)))
IN_TURN(reenter, HOLDING(&again, nest(&a, &again)))
IN_TURN(read_xy, READING(&x, READING(&y, NOTHING)))
IN_TURN(read_yx, READING(&y, READING(&x, NOTHING)))
IN_TURN(read_x_write_y, READING(&x, WRITING(&y, NOTHING)))
IN_TURN(read_y_write_x, READING(&y, WRITING(&x, NOTHING)))
IN_TURN(transfers, transfer_between_all())

static void stuck_ba(void) {
  ba();
  pthread_barrier_wait(&both);
  HOLDING(&b, pthread_barrier_wait(&both), HOLDING(&a, NOTHING));
}

static void stuck_ab(void) {
  ab();
  pthread_barrier_wait(&both);
  HOLDING(&a, pthread_barrier_wait(&both), HOLDING(&b, NOTHING));
}

static void stuck_reading(void) {
  READING(&x, pthread_barrier_wait(&both), HOLDING(&a, NOTHING));
}

static void stuck_writing(void) {
  HOLDING(&a, pthread_barrier_wait(&both), WRITING(&x, NOTHING));
}

static void relock(void) {
  nest(&a, &a);
}

static void wait_in_vain(void) {
  HOLDING(&a, pthread_cond_wait(&never, &a));
}

static void crowd_in(void) {
  rr_enter_critical("lift", 1);
  pthread_barrier_wait(&both);
  rr_leave_critical("lift");
}

__attribute__((noinline)) static void close_accounts(void) {
  pthread_mutex_t *volatile stale = accounts;
  free(stale); /* NOLINT(clang-analyzer-unix.Malloc) */
}

IN_TURN(close_in_turn, close_accounts())
IN_TURN(close_and_lock, close_accounts(); HOLDING(&accounts[3], NOTHING))

static const struct scenario scenarios[] = {
    {"inverted", prepare, {ab, ba, ab}},
    {"three", prepare, {ab, bc, ca}},
    {"two_cycles", prepare, {ab, ba, bc, cb}},
    {"half_gated", prepare, {gated_ab, ba}},
    {"gated_by_readers", prepare, {read_gated_ab, read_gated_ba}},
    {"readers_and_writers", prepare, {read_x_write_y, read_y_write_x}},
    {"accounts", prepare, {transfers, transfers, transfers}},
    {"ordered", prepare, {ab, bc, ab}},
    {"one_thread", prepare, {ab_and_ba}},
    {"gated", prepare, {gated_ab, gated_ba}},
    {"gated_by_a_writer", prepare, {read_gated_ab, write_gated_ba}},
    {"try", prepare, {ab, b_try_a}},
    {"timed", prepare, {ab, b_timed_a}},
    {"reentry", prepare, {reenter, reenter}},
    {"readers", prepare, {read_xy, read_yx}},
    {"deadlock", prepare, {stuck_ab, stuck_ba}},
    {"deadlock_of_readers", prepare, {stuck_reading, stuck_writing}},
    {"relock", prepare, {relock}},
    {"lost_signal", prepare, {wait_in_vain}},
    {"crowd", prepare, {crowd_in, crowd_in}},
    {"double_free", prepare, {close_in_turn, close_in_turn}},
    {"freed_lock", prepare, {close_and_lock}},
    {0}};

int main(int argc, char **argv) {
  return run_scenario(scenarios, argc, argv);
}
