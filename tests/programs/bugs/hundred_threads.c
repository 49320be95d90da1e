/* Ninety-nine writers publish a value in two stages. One reader among them, with the same start
 * routine, takes the first stage as a sign of the second. Any writer that finishes hides the bug.
 */
#include "bug.h"

enum { THREADS = 100, READER = 61 };

static pthread_mutex_t first_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t second_lock = PTHREAD_MUTEX_INITIALIZER;
static int first, second;

static void set(pthread_mutex_t *lock, int *value) {
  pthread_mutex_lock(lock);
  *value = 1;
  pthread_mutex_unlock(lock);
}

static int get(pthread_mutex_t *lock, const int *value) {
  pthread_mutex_lock(lock);
  const int seen = *value;
  pthread_mutex_unlock(lock);
  return seen;
}

static void *work(void *index) {
  if ((long)index == READER) {
    if (get(&first_lock, &first)) assert(get(&second_lock, &second));
    return NULL;
  }
  if (fixed) set(&second_lock, &second);
  set(&first_lock, &first);
  set(&second_lock, &second);
  return NULL;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  pthread_t threads[THREADS];
  for (long i = 0; i < THREADS; i++) threads[i] = start(work, i);
  JOIN_ALL(threads);
}
