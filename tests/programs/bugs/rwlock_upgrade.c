/* A cache entry is found missing under the read lock, and not looked for again under the write
 * lock. It shows only on the last key, after many rounds that are right. */
#include "bug.h"

enum { KEYS = 12 };

static pthread_rwlock_t cache = PTHREAD_RWLOCK_INITIALIZER;
static int fills[KEYS];

static void *look_up_all(void *unused) {
  for (int key = 0; key < KEYS; key++) {
    pthread_rwlock_rdlock(&cache);
    const bool missing = !fills[key];
    pthread_rwlock_unlock(&cache);
    if (!missing) continue;
    pthread_rwlock_wrlock(&cache);
    if (!fills[key] || (!fixed && key == KEYS - 1)) fills[key]++;
    pthread_rwlock_unlock(&cache);
  }
  return unused;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const pthread_t threads[] = {start(look_up_all, 0), start(look_up_all, 0), start(look_up_all, 0)};
  JOIN_ALL(threads);
  for (int key = 0; key < KEYS; key++) assert(fills[key] == 1);
}
