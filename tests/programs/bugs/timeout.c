/* A wait of an hour is taken to have got its answer, although it may have timed out. */
#include <time.h>

#include "bug.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t answered = PTHREAD_COND_INITIALIZER;
static int answer;

static void *respond(void *unused) {
  pthread_mutex_lock(&mutex);
  answer = 42;
  pthread_cond_signal(&answered);
  pthread_mutex_unlock(&mutex);
  return unused;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  const struct timespec deadline = {.tv_sec = time(NULL) + 3600};
  pthread_mutex_lock(&mutex);
  const pthread_t server = start(respond, 0);
  int error = 0;
  while (!answer && !error) error = pthread_cond_timedwait(&answered, &mutex, &deadline);
  assert(answer == 42 || (fixed && error));
  pthread_mutex_unlock(&mutex);
  pthread_join(server, NULL);
}
