/* The balance is checked under the lock and lowered under the lock, but not under the same hold. */
#include <stdio.h>

#include "bug.h"

static pthread_mutex_t account = PTHREAD_MUTEX_INITIALIZER;
static long balance = 100;

static void *withdraw(void *amount) {
  pthread_mutex_lock(&account);
  const bool covered = balance >= (long)amount;
  if (!fixed) {
    pthread_mutex_unlock(&account);
    pthread_mutex_lock(&account);
  }
  if (covered) balance -= (long)amount;
  pthread_mutex_unlock(&account);
  return NULL;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const pthread_t threads[] = {start(withdraw, 70), start(withdraw, 60)};
  JOIN_ALL(threads);
  printf("balance %ld\n", balance);
  return balance < 0;
}
