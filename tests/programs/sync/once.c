/* Prints who ran each initialiser. One in three is left by pthread_exit at the first try. */
#include "sync.h"

enum { ONCES = 12, THREADS = 10 };
static pthread_once_t statics[ONCES / 2], *heaps;
static char runners[ONCES][3];
static __thread int id, current;

static void initialise(void) {
  const size_t tries = strlen(runners[current]);
  runners[current][tries] = (char)('0' + id);
  dawdle();
  if (current % 3 == 0 && tries == 0) pthread_exit(NULL);
}

static void *work(void *argument) {
  id = (int)(long)argument;
  for (current = 0; current < ONCES; current++) {
    dawdle();
    pthread_once(current % 2 ? &heaps[current / 2] : &statics[current / 2], initialise);
    expect(strlen(runners[current]) == (current % 3 ? 1 : 2));
  }
  return NULL;
}

int main(void) {
  heaps = calloc(ONCES / 2, sizeof *heaps);
  run_threads(THREADS, work);
  for (int i = 0; i < ONCES; i++) puts(runners[i]);
}
