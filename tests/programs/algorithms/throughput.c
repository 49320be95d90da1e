/* throughput LOCK THREADS ENTRIES: the threads start together and add to a counter under the lock,
 * with none of rrdemo's tallies. */
#include <librr/algorithms.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_THREADS = 64 };

static const struct {
  const char *name;
  const rr_lock_type *type;
} types[] = {{"peterson", &rr_peterson},
             {"filter", &rr_filter},
             {"tournament", &rr_tournament},
             {"bakery", &rr_bakery},
             {"bakery-labels", &rr_bakery_labels},
             {"ticket", &rr_ticket},
             {"exchange-bounded", &rr_exchange_bounded},
             {"one-bit", &rr_one_bit},
             {"tas", &rr_tas},
             {"ttas", &rr_ttas},
             {"exchange", &rr_exchange},
             {"cas-lock", &rr_cas_lock},
             {"llsc-lock", &rr_llsc_lock},
             {"sleep-lock", &rr_sleep_lock}};

static rr_lock *lock;
static long rounds;
static RR_SHARED(long) total, absent;

static void *add(void *argument) {
  const int me = (int)(intptr_t)argument;
  RR_FETCH_ADD(absent, -1);
  RR_AWAIT(RR_READ(absent) == 0);
  for (long round = 0; round < rounds; round++) {
    rr_lock_acquire(lock, me);
    RR_FETCH_ADD(total, 1);
    rr_lock_release(lock, me);
  }
  return NULL;
}

int main(int argc, char **argv) {
  const int count = argc == 4 ? (int)strtol(argv[2], NULL, 10) : 0;
  if (count < 1 || count > MAX_THREADS) return 2;
  rounds = strtol(argv[3], NULL, 10) / count;
  if (strcmp(argv[1], "l-exclusion") == 0)
    lock = rr_l_exclusion_new(count, count > 2 ? 2 : 1, NULL);
  for (size_t i = 0; i < sizeof types / sizeof *types; i++)
    if (strcmp(argv[1], types[i].name) == 0) lock = rr_lock_new(types[i].type, count, NULL);
  if (!lock) return 2;
  RR_WRITE(absent, count);
  pthread_t threads[MAX_THREADS];
  for (intptr_t me = 0; me < count; me++) pthread_create(&threads[me], NULL, add, (void *)me);
  for (int me = 0; me < count; me++) pthread_join(threads[me], NULL);
  return RR_READ(total) != rounds * count;
}
