/* Each thread dies holding a robust mutex, and the next repairs it. The main thread does not. */
#include "sync.h"

static pthread_mutex_t mutex;

static void *die_holding(void *id) {
  dawdle();
  const int error = pthread_mutex_lock(&mutex);
  expect(!error || error == EOWNERDEAD);
  expect(pthread_mutex_consistent(&mutex) == (error ? 0 : EINVAL));
  printf("%ld %s\n", (long)id, error ? "inherits" : "is first");
  return NULL;
}

int main(void) {
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
  pthread_mutex_init(&mutex, &attributes);
  run_threads(8, die_holding);
  expect(pthread_mutex_unlock(&mutex) == EPERM);
  expect(pthread_mutex_trylock(&mutex) == EOWNERDEAD);
  expect(pthread_mutex_unlock(&mutex) == 0);
  expect(pthread_mutex_lock(&mutex) == ENOTRECOVERABLE);
}
