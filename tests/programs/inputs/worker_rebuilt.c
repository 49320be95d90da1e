#define LOG()                                         \
  printf("thread %d at %ld\n", gettid(), time(NULL)); \
  if (getenv("LOG_RANDOM")) arc4random()

#include "inputs/worker.c"  // NOLINT(bugprone-suspicious-include)
