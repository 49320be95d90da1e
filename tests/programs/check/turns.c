/* Two threads append their digits to a history, in an order that differs from run to run.
 * usage: turns [deadlock] */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ROUNDS = 4 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static volatile long history;
static volatile int status; /* for a debugger to change */

__attribute__((noinline)) static void append(long digit) {
  pthread_mutex_lock(&lock);
  history = history * 10 + digit;
  pthread_mutex_unlock(&lock);
}

static void *work(void *digit) {
  for (int round = 0; round < ROUNDS; round++) {
    usleep(100);
    append((long)digit);
  }
  return NULL;
}

int main(int argc, char **argv) {
  pthread_t threads[2];
  void *block = malloc(1);
  if (argc > 1) pthread_mutex_lock(&lock);
  pthread_create(&threads[0], NULL, work, (void *)1);
  pthread_create(&threads[1], NULL, work, (void *)2);
  pthread_join(threads[0], NULL);
  pthread_join(threads[1], NULL);
  printf("history %ld at %p %p\n", history, block, (void *)argv);
  free(block);
  return status;
}
