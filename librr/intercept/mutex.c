#include "intercept/mutex.h"

#include <string.h>

_Static_assert(sizeof(struct mutex) <= sizeof(pthread_mutex_t), "it must fit");
_Static_assert(offsetof(struct mutex, object.tag) == offsetof(pthread_mutex_t, __data.__kind),
               "the static initialisers must set our tag");

static uint32_t type_of(const struct mutex *mutex) {
  return load_relaxed(&mutex->object.tag) & MUTEX_TYPE_MASK;
}

static bool knows_its_owner(const struct mutex *mutex) {
  return type_of(mutex) == PTHREAD_MUTEX_RECURSIVE || type_of(mutex) == PTHREAD_MUTEX_ERRORCHECK;
}

static uint32_t owner_of(const struct step *step) {
  return load_relaxed(&((const struct mutex *)step->object)->owner);
}

static bool is_free(const struct step *step) {
  return !owner_of(step);
}

/* Only the owner can have stored its own identity, so this needs no lock. */
static bool is_relock(const struct mutex *mutex) {
  return knows_its_owner(mutex) && load_relaxed(&mutex->owner) == thread_identity();
}

static int relock(struct mutex *mutex, enum event_kind kind) {
  struct step step = {.kind = kind, .object = &mutex->object};
  seam_begin(&step);
  int error = kind == EVENT_TRY_LOCK ? EBUSY : EDEADLK;
  if (type_of(mutex) == PTHREAD_MUTEX_RECURSIVE) error = mutex->depth == UINT32_MAX ? EAGAIN : 0;
  if (!error) mutex->depth++;
  seam_end(&step, error ? ACCESS_READ : ACCESS_WRITE);
  return error;
}

static inline __attribute__((always_inline)) int lock(struct mutex *mutex,
                                                      const struct deadline *deadline) {
  if (unlikely(is_relock(mutex))) return relock(mutex, EVENT_LOCK);
  struct step step = {.kind = EVENT_LOCK,
                      .flags = STEP_COMPETES,
                      .object = &mutex->object,
                      .is_ready = is_free,
                      .deadline = deadline,
                      .blocker = owner_of};
  if (unlikely(seam_begin(&step) != OUTCOME_READY)) {
    seam_end(&step, ACCESS_READ);
    return ETIMEDOUT;
  }
  store_relaxed(&mutex->owner, thread_identity());
  seam_end_as(&step, EVENT_LOCK, ACCESS_WRITE);
  return 0;
}

static int try_lock(struct mutex *mutex) {
  if (is_relock(mutex)) return relock(mutex, EVENT_TRY_LOCK);
  struct step step = {.kind = EVENT_TRY_LOCK, .object = &mutex->object};
  seam_begin(&step);
  const bool taken = !mutex->owner;
  if (taken) store_relaxed(&mutex->owner, thread_identity());
  seam_end(&step, taken ? ACCESS_WRITE : ACCESS_READ);
  return taken ? 0 : EBUSY;
}

static int lock_until(struct mutex *mutex, struct deadline deadline) {
  if (deadline_is_valid(&deadline)) return lock(mutex, &deadline);
  const int error = try_lock(mutex); /* a deadline is checked only if it is needed */
  return error == EBUSY ? EINVAL : error;
}

EXPORT int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes) {
  int type = PTHREAD_MUTEX_DEFAULT, sharing = PTHREAD_PROCESS_PRIVATE;
  if (attributes) {
    pthread_mutexattr_gettype(attributes, &type);
    pthread_mutexattr_getpshared(attributes, &sharing);
  }
  FORWARD_UNLESS(sharing == PTHREAD_PROCESS_PRIVATE || !is_in_shared_memory(mutex),
                 pthread_mutex_init, mutex, attributes);
  memset(mutex, 0, sizeof(pthread_mutex_t));
  ((struct mutex *)mutex)->object.tag = (uint32_t)type & MUTEX_TYPE_MASK;
  return 0;
}

EXPORT int pthread_mutex_destroy(pthread_mutex_t *mutex) {
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_destroy, mutex);
  return load_relaxed(&((struct mutex *)mutex)->owner) ? EBUSY : 0;
}

EXPORT int pthread_mutex_lock(pthread_mutex_t *mutex) {
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_lock, mutex);
  return lock((struct mutex *)mutex, NULL);
}

EXPORT int pthread_mutex_trylock(pthread_mutex_t *mutex) {
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_trylock, mutex);
  return try_lock((struct mutex *)mutex);
}

EXPORT int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *time) {
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_timedlock, mutex, time);
  return lock_until((struct mutex *)mutex, (struct deadline){CLOCK_REALTIME, *time});
}

EXPORT int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock,
                                   const struct timespec *time) {
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_clocklock, mutex, clock, time);
  return lock_until((struct mutex *)mutex, (struct deadline){clock, *time});
}

EXPORT int pthread_mutex_unlock(pthread_mutex_t *libc_mutex) {
  FORWARD_UNLESS(mutex_is_ours(libc_mutex), pthread_mutex_unlock, libc_mutex);
  struct mutex *mutex = (struct mutex *)libc_mutex;
  if (unlikely(knows_its_owner(mutex)) && !is_relock(mutex)) return EPERM;
  struct step step = {.kind = EVENT_UNLOCK, .object = &mutex->object};
  seam_begin(&step);
  if (unlikely(mutex->depth)) {
    mutex->depth--;
  } else {
    store_relaxed(&mutex->owner, 0);
  }
  seam_end_as(&step, EVENT_UNLOCK, ACCESS_WRITE);
  return 0;
}
