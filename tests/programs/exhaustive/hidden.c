/* hidden PLACE [safe]: two threads take a lock in turn, and all that shows their order is kept in
 * that place. The run fails if the second thread was first. A search that did not see the place
 * would take both orders for one state. With `safe`, either order passes. */
#include <librr.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static RR_SHARED(long) tally;
static RR_SHARED(int) finished;
static volatile long global, *cell = &global;
static __thread long own;
static const char *place;
static int ends[2];

static bool is(const char *name) {
  return strcmp(place, name) == 0;
}

static void leave_mark(long me) {
  if (is("libc")) {
    srandom((unsigned)me);
  } else if (is("pipe")) {
    if (write(ends[1], &me, sizeof me) < 0) abort();
  } else if (is("statistic")) {
    RR_WRITE(tally, me);
  } else {
    *cell = me;
  }
}

static bool first_was_last(void) {
  long last = *cell;
  if (is("libc")) {
    const long drawn = random();
    srandom(1);
    return drawn == random();
  }
  for (int i = 0; is("pipe") && i < 2; i++)
    if (read(ends[0], &last, sizeof last) < 0) abort();
  return (is("statistic") ? RR_READ(tally) : last) == 1;
}

static void *work(void *me) {
  pthread_mutex_lock(&mutex);
  leave_mark((long)me);
  pthread_mutex_unlock(&mutex);
  RR_FETCH_ADD(finished, 1);
  return NULL;
}

int main(int argc, char **argv) {
  volatile long local = 0;
  place = argc > 1 ? argv[1] : "global";
  if (is("stack")) cell = &local;
  if (is("thread-local")) cell = &own;
  if (is("heap")) cell = calloc(1, sizeof *cell);
  if (is("large")) cell = &((long *)calloc(1, 1 << 20))[100000];
  if (is("mapping"))
    cell = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (is("pipe") && pipe(ends) != 0) return 2;
  if (is("statistic")) RR_STATISTIC(tally);
  RR_NAME(finished, "a \"b\" \\N\n&lt;"); /* for the test of diagrams */
  pthread_t threads[2];
  for (long me = 1; me <= 2; me++) pthread_create(&threads[me - 1], NULL, work, (void *)me);
  for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
  const bool fails =
      is("statistic") ? RR_READ(tally) != 1 && RR_READ(tally) != 2 : first_was_last();
  cell = &global;
  return fails && argc < 3;
}
