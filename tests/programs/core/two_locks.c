/* Two threads race for a prize, each inside a critical section of its own. The loser stays inside
 * until the winner is out, so the winner's section always ends first. */
#include <stdatomic.h>

#include "common.h"

enum { ROUNDS = 20 };

static pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
static pthread_barrier_t start;
static atomic_int taken[ROUNDS], out[ROUNDS];
static char winners[ROUNDS + 1];

static void *compete(void *argument) {
  const long me = (long)argument;
  for (int round = 0; round < ROUNDS; round++) {
    pthread_barrier_wait(&start);
    pthread_mutex_lock(&locks[me]);
    const int lost = atomic_exchange(&taken[round], 1);
    if (!lost) winners[round] = (char)('a' + me);
    while (lost && !out[round]) continue;
    pthread_mutex_unlock(&locks[me]);
    out[round] = 1;
  }
  return NULL;
}

int main(void) {
  pthread_barrier_init(&start, NULL, 2);
  run_threads(2, compete);
  puts(winners);
}
