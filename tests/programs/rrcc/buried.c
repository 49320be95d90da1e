/* One racy step in each of two threads, among thousands of private accesses by the same code. It
 * fails if an update is lost, or with "free", if one thread uses a block that the other has freed.
 * usage: buried [free] */
#include "common.h"

enum { PRIVATE = 3000 };

static long counter, own[2][PRIVATE], *box;
static int frees;

__attribute__((noinline)) static void increment(long *place) {
  *(volatile long *)place = *(volatile long *)place + 1;
}

__attribute__((noinline)) static void make_box(void) {
  box = calloc(1, sizeof *box);
}

__attribute__((noinline)) static void use_box(void) {
  long *seen = box;
  if (seen) *seen = 1;
}

__attribute__((noinline)) static void drop_box(void) {
  long *seen = box;
  *(long *volatile *)&box = NULL;
  free(seen);
  own[1][0]++;
}

static void *work(void *arg) {
  for (int i = 0; i < PRIVATE; i++) {
    increment(&own[(long)arg][i]);
    if (i != PRIVATE / 2) continue;
    if (!frees) increment(&counter);
    if (frees) (arg ? drop_box : use_box)();
  }
  return NULL;
}

int main(int argc, char **argv) {
  frees = argc > 1 && argv[1][0] == 'f';
  make_box();
  run_threads(2, work);
  return !frees && counter != 2;
}
