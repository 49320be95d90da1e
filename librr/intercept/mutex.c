#include "intercept/mutex.h"

#include <string.h>

#include "intercept/cancel.h"
#include "intercept/input/clock.h"
#include "intercept/thread.h"
#include "intercept/wait.h"
#include "runtime/follow.h"
#include "runtime/memory/baton.h"

_Static_assert(sizeof(struct mutex) <= sizeof(pthread_mutex_t), "it must fit");
_Static_assert(offsetof(struct mutex, object.tag) == offsetof(pthread_mutex_t, __data.__kind),
               "the static initialisers must set our tag");

enum { MAX_DEPTH = (1 << 24) - 1, UNLOCK_BY_DEATH = 1 };

static __thread struct mutex *robust_held;

static uint32_t tag_of(const struct mutex *mutex) {
  return load_relaxed(&mutex->object.tag);
}

static uint32_t type_of(const struct mutex *mutex) {
  return tag_of(mutex) & MUTEX_TYPE_MASK;
}

static bool detects_relock(const struct mutex *mutex) {
  return type_of(mutex) == PTHREAD_MUTEX_RECURSIVE || type_of(mutex) == PTHREAD_MUTEX_ERRORCHECK;
}

/* Only the owner can have stored its own identity, so this needs no lock. */
static bool is_held_here(const struct mutex *mutex) {
  return load_relaxed(&mutex->owner) == thread_identity();
}

static uint32_t owner_of(const struct step *step) {
  return load_relaxed(&((const struct mutex *)step->object)->owner);
}

static bool is_free(const struct step *step) {
  return !owner_of(step);
}

static int relock(struct mutex *mutex, enum event_kind kind) {
  struct step step = {.kind = kind, .object = &mutex->object};
  seam_begin(&step);
  int error = kind == EVENT_TRY_LOCK ? EBUSY : EDEADLK;
  if (type_of(mutex) == PTHREAD_MUTEX_RECURSIVE) error = mutex->depth == MAX_DEPTH ? EAGAIN : 0;
  if (!error) mutex->depth++;
  seam_end(&step, error ? ACCESS_READ : ACCESS_WRITE);
  return error;
}

/* Ends a step that found the mutex free. */
static int take(struct mutex *mutex, struct step *step) {
  const uint32_t tag = tag_of(mutex);
  if (tag & MUTEX_UNRECOVERABLE) {
    seam_end(step, ACCESS_READ);
    return ENOTRECOVERABLE;
  }
  store_relaxed(&mutex->owner, thread_identity());
  if (memory_is_ordered() && !(tag & MUTEX_ROBUST))
    memory_take_baton(&mutex->object, &mutex->baton);
  seam_end(step, ACCESS_WRITE);
  if (tag & MUTEX_ROBUST) {
    mutex->next_robust = robust_held;
    robust_held = mutex;
    thread_watch_end();
  }
  return tag & MUTEX_INCONSISTENT ? EOWNERDEAD : 0;
}

int mutex_lock(struct mutex *mutex, const void *subject, const struct deadline *deadline) {
  if (detects_relock(mutex) && is_held_here(mutex)) return relock(mutex, EVENT_LOCK);
  struct step step = {.kind = EVENT_LOCK,
                      .flags = STEP_COMPETES,
                      .object = &mutex->object,
                      .subject = subject,
                      .is_ready = is_free,
                      .deadline = deadline,
                      .blocker = owner_of,
                      .value = deadline != NULL};
  if (begin_wait(&step) == OUTCOME_READY) return take(mutex, &step);
  seam_end(&step, ACCESS_READ);
  return ETIMEDOUT;
}

int mutex_try_lock(struct mutex *mutex, const void *subject) {
  if (wait_is_unsafe() && load_relaxed(&mutex->object.word) & WORD_EXCLUSIVE) return EBUSY;
  if (detects_relock(mutex) && is_held_here(mutex)) return relock(mutex, EVENT_TRY_LOCK);
  struct step step = {.kind = EVENT_TRY_LOCK, .object = &mutex->object, .subject = subject};
  seam_begin(&step);
  if (!mutex->owner) return take(mutex, &step);
  seam_end(&step, ACCESS_READ);
  return EBUSY;
}

static int lock_until(struct mutex *mutex, struct deadline deadline) {
  if (deadline_is_valid(&deadline)) return mutex_lock(mutex, NULL, &deadline);
  const int error = mutex_try_lock(mutex, NULL); /* a deadline is checked only if it is needed */
  return error == EBUSY ? EINVAL : error;
}

static void forget_robust(const struct mutex *mutex) {
  struct mutex **link = &robust_held;
  while (*link && *link != mutex) link = &(*link)->next_robust;
  if (*link) *link = mutex->next_robust;
}

int mutex_unlock(struct mutex *mutex, const void *subject) {
  const bool checks_owner =
      detects_relock(mutex) || tag_of(mutex) & (MUTEX_ROBUST | MUTEX_INHERITS);
  if (checks_owner && !is_held_here(mutex)) return EPERM;
  struct step step = {.kind = EVENT_UNLOCK, .object = &mutex->object, .subject = subject};
  seam_begin(&step);
  if (mutex->depth) {
    mutex->depth--;
  } else {
    if (tag_of(mutex) & MUTEX_ROBUST) forget_robust(mutex);
    if (memory_is_ordered() && !(tag_of(mutex) & MUTEX_ROBUST)) memory_leave_baton(&mutex->baton);
    if (tag_of(mutex) & MUTEX_INCONSISTENT) fetch_or(&mutex->object.tag, MUTEX_UNRECOVERABLE);
    store_relaxed(&mutex->owner, 0);
  }
  seam_end(&step, ACCESS_WRITE);
  return 0;
}

void mutex_abandon_robust(void) {
  while (robust_held) {
    struct mutex *mutex = robust_held;
    robust_held = mutex->next_robust;
    if (!is_held_here(mutex)) continue; /* it was initialised again */
    struct step step = {.kind = EVENT_UNLOCK, .object = &mutex->object, .value = UNLOCK_BY_DEATH};
    seam_begin(&step);
    fetch_or(&mutex->object.tag, MUTEX_INCONSISTENT);
    mutex->depth = 0;
    store_relaxed(&mutex->owner, 0);
    seam_end(&step, ACCESS_WRITE);
  }
}

static uint32_t tag_for(const pthread_mutexattr_t *attributes) {
  int type = PTHREAD_MUTEX_DEFAULT, robustness = 0, protocol = 0;
  pthread_mutexattr_gettype(attributes, &type);
  pthread_mutexattr_getrobust(attributes, &robustness);
  pthread_mutexattr_getprotocol(attributes, &protocol);
  return ((uint32_t)type & MUTEX_TYPE_MASK) |
         (robustness == PTHREAD_MUTEX_ROBUST ? MUTEX_ROBUST : 0) |
         (protocol == PTHREAD_PRIO_INHERIT ? MUTEX_INHERITS : 0) |
         (protocol == PTHREAD_PRIO_PROTECT ? MUTEX_PROTECTS : 0);
}

EXPORT int pthread_mutex_init(pthread_mutex_t *libc_mutex, const pthread_mutexattr_t *attributes) {
  int sharing = PTHREAD_PROCESS_PRIVATE, ceiling = 0;
  if (attributes) pthread_mutexattr_getpshared(attributes, &sharing);
  FORWARD_UNLESS(sharing == PTHREAD_PROCESS_PRIVATE || !is_in_shared_memory(libc_mutex),
                 pthread_mutex_init, libc_mutex, attributes);
  const uint32_t tag = attributes ? tag_for(attributes) : 0;
  if (tag & MUTEX_PROTECTS) {
    if (tag & MUTEX_ROBUST) return ENOTSUP;
    pthread_mutexattr_getprioceiling(attributes, &ceiling);
  }
  memset(libc_mutex, 0, sizeof(pthread_mutex_t));
  struct mutex *mutex = (struct mutex *)libc_mutex;
  mutex->object.tag = tag;
  mutex->ceiling = (uint8_t)ceiling;
  return 0;
}

/* No event: which thread destroys it may depend on an atomic count of references. */
EXPORT int pthread_mutex_destroy(pthread_mutex_t *libc_mutex) {
  FORWARD_UNLESS(mutex_is_ours(libc_mutex), pthread_mutex_destroy, libc_mutex);
  const struct mutex *mutex = (struct mutex *)libc_mutex;
  return load_relaxed(&mutex->owner) && !(tag_of(mutex) & MUTEX_ROBUST) ? EBUSY : 0;
}

/* The two fast paths. Each is a whole step of the seam that hands an ordinary mutex to `owner`, or
 * to no one, if it need not wait. It returns false if it did nothing. */

static inline bool is_ordinary(const struct mutex *mutex) {
  return !(tag_of(mutex) & (MUTEX_TYPE_MASK | MUTEX_ROBUST | MUTEX_INHERITS | MUTEX_LIBC));
}

static inline __attribute__((always_inline)) bool record_quickly(struct mutex *mutex,
                                                                 enum event_kind kind,
                                                                 uint32_t owner) {
  struct object *object = &mutex->object;
  struct thread *self = local.fast;
  uint64_t word = 0;
  if (unlikely(!self || !object_is_bound(object) || !is_ordinary(mutex) ||
               (owner && load_relaxed(&mutex->owner)) || !object_try_lock(object, &word)))
    return false;
  if (unlikely(owner && mutex->owner)) {
    store_release(&object->word, word);
    return false;
  }
  store_relaxed(&mutex->owner, owner);
  log_access(self, kind, ACCESS_WRITE, object->number, object->version, word_reads(word));
  if (unlikely(word & WORD_SLEEPERS)) {
    object_release(object, ACCESS_WRITE);
  } else { /* the same, without loading the word again just after the atomic instruction */
    store_release(&object->version, object->version + 1);
    store_release(&object->word, 0);
  }
  return true;
}

static inline __attribute__((always_inline)) bool follow_quickly(struct mutex *mutex,
                                                                 enum event_kind kind,
                                                                 uint32_t owner) {
  struct object *object = &mutex->object;
  struct thread *self = local.follower;
  if (!self || !follow_expects(self, kind, object) || self->feed.next.access != ACCESS_WRITE ||
      !is_ordinary(mutex) || !follow_try_lock(self, object))
    return false;
  if (unlikely(owner && mutex->owner)) {
    object_release(object, ACCESS_NONE);
    return false;
  }
  store_relaxed(&mutex->owner, owner);
  object_release(object, ACCESS_WRITE);
  follow_consume(self);
  feed_note_if_caught_up(self);
  return true;
}

__attribute__((noinline)) static int lock_otherwise(pthread_mutex_t *mutex) {
  if (follow_quickly((struct mutex *)mutex, EVENT_LOCK, local.identity)) return 0;
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_lock, mutex);
  return mutex_lock((struct mutex *)mutex, NULL, NULL);
}

EXPORT int pthread_mutex_lock(pthread_mutex_t *mutex) {
  return record_quickly((struct mutex *)mutex, EVENT_LOCK, local.identity) ? 0
                                                                           : lock_otherwise(mutex);
}

__attribute__((noinline)) static int unlock_otherwise(pthread_mutex_t *mutex) {
  if (follow_quickly((struct mutex *)mutex, EVENT_UNLOCK, 0)) return 0;
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_unlock, mutex);
  return mutex_unlock((struct mutex *)mutex, NULL);
}

EXPORT int pthread_mutex_unlock(pthread_mutex_t *mutex) {
  return record_quickly((struct mutex *)mutex, EVENT_UNLOCK, 0) ? 0 : unlock_otherwise(mutex);
}

EXPORT int pthread_mutex_trylock(pthread_mutex_t *mutex) {
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_trylock, mutex);
  return mutex_try_lock((struct mutex *)mutex, NULL);
}

EXPORT int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *time) {
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_timedlock, mutex,
                 LIVE_TIME(CLOCK_REALTIME, time));
  return lock_until((struct mutex *)mutex, (struct deadline){CLOCK_REALTIME, *time});
}

EXPORT int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock,
                                   const struct timespec *time) {
  FORWARD_UNLESS(mutex_is_ours(mutex), pthread_mutex_clocklock, mutex, clock,
                 LIVE_TIME(clock, time));
  if (!deadline_is_valid(&(struct deadline){.clock = clock})) return EINVAL;
  return lock_until((struct mutex *)mutex, (struct deadline){clock, *time});
}

EXPORT int pthread_mutex_consistent(pthread_mutex_t *libc_mutex) {
  FORWARD_UNLESS(mutex_is_ours(libc_mutex), pthread_mutex_consistent, libc_mutex);
  struct mutex *mutex = (struct mutex *)libc_mutex;
  if (!is_held_here(mutex) || !(tag_of(mutex) & MUTEX_INCONSISTENT)) return EINVAL;
  fetch_and(&mutex->object.tag, ~(uint32_t)MUTEX_INCONSISTENT);
  return 0;
}

EXPORT int pthread_mutex_getprioceiling(const pthread_mutex_t *libc_mutex, int *ceiling) {
  FORWARD_UNLESS(mutex_is_ours(libc_mutex), pthread_mutex_getprioceiling, libc_mutex, ceiling);
  const struct mutex *mutex = (const struct mutex *)libc_mutex;
  if (!(tag_of(mutex) & MUTEX_PROTECTS)) return EINVAL;
  *ceiling = mutex->ceiling;
  return 0;
}

EXPORT int pthread_mutex_setprioceiling(pthread_mutex_t *libc_mutex, int ceiling, int *old) {
  FORWARD_UNLESS(mutex_is_ours(libc_mutex), pthread_mutex_setprioceiling, libc_mutex, ceiling, old);
  struct mutex *mutex = (struct mutex *)libc_mutex;
  if (!(tag_of(mutex) & MUTEX_PROTECTS) || ceiling < sched_get_priority_min(SCHED_FIFO) ||
      ceiling > sched_get_priority_max(SCHED_FIFO))
    return EINVAL;
  const int error = mutex_lock(mutex, NULL, NULL);
  if (error) return error;
  *old = mutex->ceiling;
  mutex->ceiling = (uint8_t)ceiling;
  return mutex_unlock(mutex, NULL);
}
