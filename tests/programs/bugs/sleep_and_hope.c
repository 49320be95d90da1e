/* A sleep stands in for a join. */
#include <unistd.h>

#include "bug.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int loaded;

static void *load(void *unused) {
  for (int i = 0; i < 3; i++) {
    usleep(1000);
    pthread_mutex_lock(&mutex);
    loaded++;
    pthread_mutex_unlock(&mutex);
  }
  return unused;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const pthread_t loader = start(load, 0);
  sleep(2);
  if (fixed) pthread_join(loader, NULL);
  pthread_mutex_lock(&mutex);
  assert(loaded == 3);
  pthread_mutex_unlock(&mutex);
  if (!fixed) pthread_join(loader, NULL);
}
