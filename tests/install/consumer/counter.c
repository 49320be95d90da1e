/* Prints a hash of the order in which two threads met at a variable. */
#include <librr.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>

static RR_SHARED(unsigned long) hash;

static void *work(void *mark) {
  for (int i = 0; i < 20000; i++) {
    RR_WRITE(hash, RR_READ(hash) * 31 + (unsigned long)mark);
    if (i % 1000 == 0) sched_yield();
  }
  return NULL;
}

int main(void) {
  pthread_t other = 0;
  pthread_create(&other, NULL, work, (void *)1);
  work((void *)2);
  pthread_join(other, NULL);
  printf("%lx\n", RR_READ(hash));
  return 0;
}
