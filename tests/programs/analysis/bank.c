/* Two tellers read the balance under a lock, but write it under another taking of that lock, so a
 * deposit can get lost. With "deadlock", they take two locks in opposite orders instead.
 * usage: bank [deadlock] */
#include <assert.h>
#include <librr.h>

#include "common.h"

static pthread_mutex_t vault = PTHREAD_MUTEX_INITIALIZER, ledger = PTHREAD_MUTEX_INITIALIZER;
static RR_SHARED(int) balance;

static int look(void) {
  pthread_mutex_lock(&vault);
  const int seen = RR_READ(balance); /* the read */
  pthread_mutex_unlock(&vault);
  return seen;
}

static void deposit(int amount) {
  const int sum = look() + amount;
  pthread_mutex_lock(&vault);
  RR_WRITE(balance, sum); /* the write */
  pthread_mutex_unlock(&vault);
}

static void *teller(void *number) {
  deposit(number ? 30 : 70);
  return NULL;
}

static void *auditor(void *number) {
  pthread_mutex_lock(number ? &ledger : &vault);
  pthread_mutex_lock(number ? &vault : &ledger);
  pthread_mutex_unlock(&vault);
  pthread_mutex_unlock(&ledger);
  return NULL;
}

int main(int argc, char **argv) {
  (void)argv;
  run_threads(2, argc > 1 ? auditor : teller);
  assert(argc > 1 || RR_READ(balance) == 100);
}
