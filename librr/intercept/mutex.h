/* Our mutex, in the bytes of a pthread_mutex_t. All zero, and each of glibc's static initialisers,
 * is a valid unlocked one. */
#ifndef LIBRR_INTERCEPT_MUTEX_H
#define LIBRR_INTERCEPT_MUTEX_H

#include <pthread.h>

#include "intercept/intercept.h"

struct __attribute__((may_alias)) mutex {
  struct object object; /* its tag has the type */
  uint32_t owner;       /* a thread_identity, or 0 */
  uint32_t depth;       /* how often the owner has locked it again */
};

enum {
  MUTEX_TYPE_MASK = 3,
  MUTEX_LIBC = 128, /* glibc's mark for a process-shared mutex */
};

static inline bool mutex_is_ours(const pthread_mutex_t *mutex) {
  return !(load_relaxed(&((const struct mutex *)mutex)->object.tag) & MUTEX_LIBC);
}

#endif
