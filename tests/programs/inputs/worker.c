/* Prints who got a lock when. worker_rebuilt.c is the same with more logging. */
#include <time.h>

#include "inputs/cases.h"

#ifndef LOG
#define LOG() (void)0
#endif

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static uint64_t order;

static void *work(void *thread) {
  for (int i = 0; i < 20; i++, dawdle()) {
    LOG();
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    fprintf(stderr, "step\n");
    pthread_mutex_lock(&lock);
    order = mix(order, (uint64_t)thread + (uint64_t)now.tv_nsec);
    pthread_mutex_unlock(&lock);
  }
  return NULL;
}

int main(void) {
  run_threads(3, work);
  printf("order %lx\n", order);
}
