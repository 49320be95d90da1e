/* Our mutex, in the bytes of a pthread_mutex_t. All zero, and each of glibc's static initialisers,
 * is a valid unlocked one. */
#ifndef LIBRR_INTERCEPT_MUTEX_H
#define LIBRR_INTERCEPT_MUTEX_H

#include <pthread.h>

#include "intercept/intercept.h"

struct __attribute__((may_alias)) mutex {
  struct object object; /* its tag has the type and the flags below */
  uint32_t owner;       /* a thread_identity, or 0 */
  uint32_t depth : 24;  /* how often the owner has locked it again */
  uint32_t ceiling : 8; /* only remembered: no priority is raised */
  union {
    struct mutex *next_robust; /* of those that the owner holds */
    uint64_t baton;            /* unless it is robust: see runtime/memory/baton.h */
  };
};

enum {
  MUTEX_TYPE_MASK = 3,
  MUTEX_INCONSISTENT = 4,
  MUTEX_UNRECOVERABLE = 8,
  MUTEX_ROBUST = 16,
  MUTEX_INHERITS = 32,
  MUTEX_PROTECTS = 64,
  MUTEX_LIBC = 128, /* glibc's mark for a process-shared mutex */
};

static inline bool mutex_is_ours(const pthread_mutex_t *mutex) {
  return !(load_relaxed(&((const struct mutex *)mutex)->object.tag) & MUTEX_LIBC);
}

/* These return as their pthread namesakes do. `subject` is the lock that the program named, if the
 * mutex only stands in for that, and else NULL. */
int mutex_lock(struct mutex *mutex, const void *subject, const struct deadline *deadline);
int mutex_try_lock(struct mutex *mutex, const void *subject);
int mutex_unlock(struct mutex *mutex, const void *subject);

/* At a thread's end: the next to lock one that it still holds gets EOWNERDEAD. */
void mutex_abandon_robust(void);

#endif
