/* Nothing but data races: the result depends on the order of almost every access.
 * usage: race_mix [threads] [steps] */
#include "common.h"

static struct {
  uint64_t value;
  char pad[56];
} table[64];
static pthread_barrier_t start;
static long steps;

static void *work(void *arg) {
  uint64_t h = (uint64_t)arg + 1;
  pthread_barrier_wait(&start);
  for (long i = 0; i < steps; i++) {
    h = mix(h, table[h % 64].value);
    table[(h >> 8) % 64].value = h;
  }
  return NULL;
}

int main(int argc, char **argv) {
  long threads = arg_or(argc, argv, 1, 2);
  steps = arg_or(argc, argv, 2, 1000000);
  pthread_barrier_init(&start, NULL, (unsigned)threads);
  run_threads(threads, work);
  uint64_t h = 0;
  for (int i = 0; i < 64; i++) h = mix(h, table[i].value);
  printf("%016lx\n", h);
}
