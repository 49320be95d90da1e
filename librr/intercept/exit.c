/* The ways out that skip the exit handlers. */
#include <stdlib.h>
#include <unistd.h>

#include "intercept/intercept.h"
#include "runtime/ending.h"

EXPORT void _exit(int status) {
  ending_announce(EVENT_EXIT, 0);
  for (;;) SYSCALL(SYS_exit_group, status);
}

EXPORT void _Exit(int status) {
  _exit(status);
}

static void announce_quick_exit(void) {
  ending_announce(EVENT_EXIT, 0);
}

/* The first to be registered is the last to run. */
__attribute__((constructor)) static void catch_quick_exit(void) {
  if (runtime_takes_over()) at_quick_exit(announce_quick_exit);
}
