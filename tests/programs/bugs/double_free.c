/* The last of two owners frees the object, but each reads the count again after letting go. */
#include <stdlib.h>

#include "bug.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static volatile int owners = 2;

static void *let_go(void *object) {
  pthread_mutex_lock(&mutex);
  const int left = --owners;
  pthread_mutex_unlock(&mutex);
  if ((fixed ? left : owners) == 0) free(object);
  return NULL;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const long object = (long)malloc(64);
  const pthread_t threads[] = {start(let_go, object), start(let_go, object)};
  JOIN_ALL(threads);
}
