/* Exit handlers run in the reverse order of their registration. Threads race for that order when
 * they initialise different local statics. */
#include "intercept/intercept.h"
#include "intercept/thread.h"

int __cxa_atexit(void (*handler)(void *), void *argument, void *module);

EXPORT int __cxa_atexit(void (*handler)(void *), void *argument, void *module) {
  FORWARD_UNLESS(thread_has_company(), __cxa_atexit, handler, argument, module);
  struct step step = {.kind = EVENT_AT_EXIT, .object = object_builtin(BUILTIN_EXIT_HANDLERS)};
  seam_begin(&step);
  struct thread *self = thread_mute();
  const int result = REAL(__cxa_atexit)(handler, argument, module);
  thread_unmute(self);
  seam_end(&step, ACCESS_WRITE);
  return result;
}
