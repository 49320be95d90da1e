/* The child of a fork is not recorded. It must let go of the channel before any handler of the
 * program's runs in it, since those unlock mutexes. */
#include <unistd.h>

#include "intercept/input/ids.h"
#include "intercept/intercept.h"

int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void),
                      void *module);

static void note_child(void) {
  runtime_note_gap(GAP_CHILD_PROCESS);
}

/* The handlers for the child run in the order of their registration. */
__attribute__((constructor)) static void register_first(void) {
  static bool registered;
  if (exchange(&registered, true)) return;
  struct thread *self = thread_mute();
  REAL(__register_atfork)(NULL, note_child, runtime_detach, NULL);
  thread_unmute(self);
}

EXPORT int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void),
                             void *module) {
  register_first();
  return REAL(__register_atfork)(prepare, parent, child, module);
}

EXPORT pid_t _Fork(void) {
  note_child();
  const pid_t child = REAL(_Fork)();
  if (child == 0) runtime_detach();
  return ids_of_child(child);
}

EXPORT pid_t fork(void) {
  return ids_of_child(REAL(fork)());
}

/* A real one would share the parent's stream of events and all of the runtime's tables. */
EXPORT pid_t vfork(void) {
  return _Fork();
}
