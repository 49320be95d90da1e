/* The worker is started before what it needs is there. No call lies between the two. */
#include "bug.h"

static const char *volatile name;

static void *greet(void *unused) {
  (void)unused;
  return (void *)strlen(name);
}

int main(int argc, char **argv) {
  read_arguments(argc, argv);
  if (fixed) name = "world";
  const pthread_t worker = start(greet, 0);
  if (!fixed) name = "world";
  pthread_join(worker, NULL);
}
