/* Prints who gets the serial return. The last one destroys the barrier while others still leave. */
#include "sync.h"

enum { THREADS = 4, ROUNDS = 30 };
static pthread_barrier_t *barrier;
static int reached[ROUNDS][THREADS];
static char serial[ROUNDS + 1];

static void *work(void *id) {
  pthread_barrier_t *const mine = barrier;
  for (int round = 0; round < ROUNDS; round++) {
    dawdle();
    reached[round][(long)id] = 1;
    const int result = pthread_barrier_wait(mine);
    for (int other = 0; other < THREADS; other++) expect(reached[round][other]);
    if (result != PTHREAD_BARRIER_SERIAL_THREAD) continue;
    expect(!serial[round]);
    serial[round] = (char)('0' + (long)id);
    if (round < ROUNDS - 1) continue;
    pthread_barrier_destroy(mine);
    memset(mine, -1, sizeof *mine);
  }
  return NULL;
}

int main(void) {
  barrier = malloc(sizeof *barrier);
  expect(pthread_barrier_init(barrier, NULL, 0) == EINVAL);
  pthread_barrier_init(barrier, NULL, THREADS);
  run_threads(THREADS, work);
  expect(strlen(serial) == ROUNDS);
  puts(serial);
}
