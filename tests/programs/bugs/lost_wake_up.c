/* The flag is tested and the wait begun under two holds of the lock, so a signal can fall between.
 */
#include "bug.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static bool ready;

static void *consume(void *unused) {
  pthread_mutex_lock(&mutex);
  while (!ready) {
    if (!fixed) {
      pthread_mutex_unlock(&mutex);
      pthread_mutex_lock(&mutex);
    }
    pthread_cond_wait(&changed, &mutex);
  }
  pthread_mutex_unlock(&mutex);
  return unused;
}

static void *produce(void *unused) {
  pthread_mutex_lock(&mutex);
  ready = true;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);
  return unused;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const pthread_t threads[] = {start(consume, 0), start(produce, 0)};
  JOIN_ALL(threads);
}
