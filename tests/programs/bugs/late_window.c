/* One window of a few steps, deep in a long run, in which an audit sees money in transit. */
#include "bug.h"

enum { TRANSFERS = 100, CARELESS = 77, TOTAL = 1000 };

static pthread_mutex_t ledger = PTHREAD_MUTEX_INITIALIZER;
static long savings = TOTAL, checking;

static void *transfer(void *unused) {
  for (int i = 0; i < TRANSFERS; i++) {
    pthread_mutex_lock(&ledger);
    savings--;
    if (i == CARELESS && !fixed) {
      pthread_mutex_unlock(&ledger);
      pthread_mutex_lock(&ledger);
    }
    checking++;
    pthread_mutex_unlock(&ledger);
  }
  return unused;
}

static void *audit(void *unused) {
  pthread_mutex_lock(&ledger);
  assert(savings + checking == TOTAL);
  pthread_mutex_unlock(&ledger);
  return unused;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const pthread_t threads[] = {start(audit, 0), start(transfer, 0)};
  JOIN_ALL(threads);
}
