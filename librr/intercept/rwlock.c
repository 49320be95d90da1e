/* Our read-write lock, in the bytes of a pthread_rwlock_t. Like glibc's, it lets readers pass a
 * waiting writer unless its kind is PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP. */
#include <pthread.h>
#include <string.h>

#include "intercept/cancel.h"
#include "intercept/input/clock.h"

struct __attribute__((may_alias)) rwlock {
  struct object object;
  uint32_t writer;  /* a thread_identity, or 0 */
  uint32_t is_libc; /* where glibc marks a process-shared one */
  uint32_t readers;
  uint32_t readers_mixed;  /* their identities by exclusive or, which names a lone reader */
  uint32_t queued_writers; /* only if it prefers them */
  uint32_t unused;
  uint32_t kind;
};

_Static_assert(sizeof(struct rwlock) <= sizeof(pthread_rwlock_t), "it must fit");
_Static_assert(offsetof(struct rwlock, is_libc) == offsetof(pthread_rwlock_t, __data.__shared) &&
                   offsetof(struct rwlock, kind) == offsetof(pthread_rwlock_t, __data.__flags),
               "these two are glibc's");

static bool is_ours(const pthread_rwlock_t *lock) {
  return !((const struct rwlock *)lock)->is_libc;
}

static bool may_read(const struct step *step) {
  const struct rwlock *lock = (const struct rwlock *)step->object;
  return !load_relaxed(&lock->writer) && !load_relaxed(&lock->queued_writers);
}

static bool may_write(const struct step *step) {
  const struct rwlock *lock = (const struct rwlock *)step->object;
  return !load_relaxed(&lock->writer) && !load_relaxed(&lock->readers);
}

static uint32_t writer_of(const struct step *step) {
  return ((const struct rwlock *)step->object)->writer;
}

static uint32_t sole_holder(const struct step *step) {
  const struct rwlock *lock = (const struct rwlock *)step->object;
  return lock->readers == 1 ? lock->readers_mixed : lock->writer;
}

static void count_reader(struct rwlock *lock, int change) {
  store_relaxed(&lock->readers, lock->readers + (uint32_t)change);
  lock->readers_mixed = lock->readers ? lock->readers_mixed ^ thread_identity() : 0;
}

static int refusal(const struct rwlock *lock, const struct deadline *deadline) {
  if (deadline && !deadline_is_valid(deadline)) return EINVAL;
  return load_relaxed(&lock->writer) == thread_identity() ? EDEADLK : 0;
}

static int read_lock(pthread_rwlock_t *libc_lock, const struct deadline *deadline) {
  struct rwlock *lock = (struct rwlock *)libc_lock;
  const int error = refusal(lock, deadline);
  if (error) return error;
  struct step step = {
      .kind = EVENT_READ_LOCK,
      .flags = STEP_COMPETES, /* each reader wakes the next: a crowd would jam the object */
      .object = &lock->object,
      .is_ready = may_read,
      .deadline = deadline,
      .blocker = writer_of,
      .value = deadline != NULL};
  const bool taken = begin_wait(&step) == OUTCOME_READY;
  if (taken) count_reader(lock, 1);
  seam_end(&step, taken ? ACCESS_WRITE : ACCESS_READ);
  return taken ? 0 : ETIMEDOUT;
}

/* Waiting is no event, but this wait holds readers back, so its start has to be one. */
static void queue_as_writer(struct rwlock *lock) {
  struct step step = {.kind = EVENT_WRITER_QUEUE, .object = &lock->object};
  seam_begin(&step);
  store_relaxed(&lock->queued_writers, lock->queued_writers + 1);
  seam_end(&step, ACCESS_WRITE);
}

static int write_lock(pthread_rwlock_t *libc_lock, const struct deadline *deadline) {
  struct rwlock *lock = (struct rwlock *)libc_lock;
  const int error = refusal(lock, deadline);
  if (error) return error;
  const bool queues = lock->kind == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP;
  if (queues) queue_as_writer(lock);
  struct step step = {.kind = EVENT_WRITE_LOCK,
                      .flags = STEP_COMPETES,
                      .object = &lock->object,
                      .is_ready = may_write,
                      .deadline = deadline,
                      .blocker = sole_holder,
                      .value = deadline != NULL};
  const bool taken = (queues ? seam_begin(&step) : begin_wait(&step)) == OUTCOME_READY;
  if (queues) store_relaxed(&lock->queued_writers, lock->queued_writers - 1);
  if (taken) store_relaxed(&lock->writer, thread_identity());
  seam_end(&step, taken || queues ? ACCESS_WRITE : ACCESS_READ);
  return taken ? 0 : ETIMEDOUT;
}

EXPORT int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes) {
  int sharing = PTHREAD_PROCESS_PRIVATE, kind = PTHREAD_RWLOCK_DEFAULT_NP;
  if (attributes) {
    pthread_rwlockattr_getpshared(attributes, &sharing);
    pthread_rwlockattr_getkind_np(attributes, &kind);
  }
  FORWARD_UNLESS(sharing == PTHREAD_PROCESS_PRIVATE || !is_in_shared_memory(lock),
                 pthread_rwlock_init, lock, attributes);
  memset(lock, 0, sizeof(pthread_rwlock_t));
  ((struct rwlock *)lock)->kind = (uint32_t)kind;
  return 0;
}

EXPORT int pthread_rwlock_rdlock(pthread_rwlock_t *lock) {
  FORWARD_UNLESS(is_ours(lock), pthread_rwlock_rdlock, lock);
  return read_lock(lock, NULL);
}

EXPORT int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *time) {
  FORWARD_UNLESS(is_ours(lock), pthread_rwlock_timedrdlock, lock, LIVE_TIME(CLOCK_REALTIME, time));
  return read_lock(lock, &(struct deadline){CLOCK_REALTIME, *time});
}

EXPORT int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, clockid_t clock,
                                      const struct timespec *time) {
  FORWARD_UNLESS(is_ours(lock), pthread_rwlock_clockrdlock, lock, clock, LIVE_TIME(clock, time));
  return read_lock(lock, &(struct deadline){clock, *time});
}

EXPORT int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock) {
  FORWARD_UNLESS(is_ours(lock), pthread_rwlock_tryrdlock, lock);
  struct step step = {.kind = EVENT_TRY_READ_LOCK, .object = (struct object *)lock};
  seam_begin(&step);
  const bool taken = may_read(&step);
  if (taken) count_reader((struct rwlock *)lock, 1);
  seam_end(&step, taken ? ACCESS_WRITE : ACCESS_READ);
  return taken ? 0 : EBUSY;
}

EXPORT int pthread_rwlock_wrlock(pthread_rwlock_t *lock) {
  FORWARD_UNLESS(is_ours(lock), pthread_rwlock_wrlock, lock);
  return write_lock(lock, NULL);
}

EXPORT int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *time) {
  FORWARD_UNLESS(is_ours(lock), pthread_rwlock_timedwrlock, lock, LIVE_TIME(CLOCK_REALTIME, time));
  return write_lock(lock, &(struct deadline){CLOCK_REALTIME, *time});
}

EXPORT int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, clockid_t clock,
                                      const struct timespec *time) {
  FORWARD_UNLESS(is_ours(lock), pthread_rwlock_clockwrlock, lock, clock, LIVE_TIME(clock, time));
  return write_lock(lock, &(struct deadline){clock, *time});
}

EXPORT int pthread_rwlock_trywrlock(pthread_rwlock_t *lock) {
  FORWARD_UNLESS(is_ours(lock), pthread_rwlock_trywrlock, lock);
  struct step step = {.kind = EVENT_TRY_WRITE_LOCK, .object = (struct object *)lock};
  seam_begin(&step);
  const bool taken = may_write(&step);
  if (taken) store_relaxed(&((struct rwlock *)lock)->writer, thread_identity());
  seam_end(&step, taken ? ACCESS_WRITE : ACCESS_READ);
  return taken ? 0 : EBUSY;
}

EXPORT int pthread_rwlock_unlock(pthread_rwlock_t *libc_lock) {
  FORWARD_UNLESS(is_ours(libc_lock), pthread_rwlock_unlock, libc_lock);
  struct rwlock *lock = (struct rwlock *)libc_lock;
  const bool writes = load_relaxed(&lock->writer) == thread_identity();
  struct step step = {.kind = writes ? EVENT_WRITE_UNLOCK : EVENT_READ_UNLOCK,
                      .object = &lock->object};
  seam_begin(&step);
  if (lock->readers) count_reader(lock, -1);
  store_relaxed(&lock->writer, 0);
  seam_end(&step, ACCESS_WRITE);
  return 0;
}
