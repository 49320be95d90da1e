/* Fails only if the second thread runs between two neighbouring steps of the first. */
#include "common.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static long balance;

static void *deposit(void *unused) {
  pthread_mutex_lock(&mutex);
  const long seen = balance;
  pthread_mutex_unlock(&mutex);
  pthread_mutex_lock(&mutex);
  balance = seen + 1;
  pthread_mutex_unlock(&mutex);
  return unused;
}

int main(void) {
  run_threads(2, deposit);
  printf("balance %ld\n", balance);
  return balance != 2;
}
