/* Race-free, but the result depends on the order in which eight mutexes are taken.
 * usage: lock_mix [threads] [steps] [private work per step] */
#include "common.h"

static struct {
  _Alignas(64) pthread_mutex_t lock;
  uint64_t value;
} slots[8];
static pthread_barrier_t start;
static long steps, private_work;

static void *work(void *arg) {
  uint64_t h = (uint64_t)arg + 1;
  pthread_barrier_wait(&start);
  for (long i = 0; i < steps; i++) {
    for (long k = private_work; k > 0; k--) h = mix(h, (uint64_t)k);
    uint64_t slot = h % 8;
    pthread_mutex_lock(&slots[slot].lock);
    slots[slot].value = h = mix(h, slots[slot].value);
    pthread_mutex_unlock(&slots[slot].lock);
  }
  return NULL;
}

int main(int argc, char **argv) {
  long threads = arg_or(argc, argv, 1, 2);
  steps = arg_or(argc, argv, 2, 1000000);
  private_work = arg_or(argc, argv, 3, 100);
  for (int i = 0; i < 8; i++) pthread_mutex_init(&slots[i].lock, NULL);
  pthread_barrier_init(&start, NULL, (unsigned)threads);
  run_threads(threads, work);
  uint64_t h = 0;
  for (int i = 0; i < 8; i++) h = mix(h, slots[i].value);
  printf("%016lx\n", h);
}
