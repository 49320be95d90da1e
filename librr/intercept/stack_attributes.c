/* libc takes our stacks for the program's own, which have no guard. Runtimes that look for it, such
 * as Rust's, must still find it. */
#include <pthread.h>

#include "intercept/intercept.h"
#include "runtime/heap/stack.h"

EXPORT int pthread_getattr_np(pthread_t id, pthread_attr_t *attributes) {
  const int error = REAL(pthread_getattr_np)(id, attributes);
  const size_t guard = stack_guard_at((const void *)id); /* a thread is described on its stack */
  if (!error && guard) pthread_attr_setguardsize(attributes, guard);
  return error;
}
