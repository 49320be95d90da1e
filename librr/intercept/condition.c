/* Our condition variable, in the bytes of a pthread_cond_t: a queue of the threads that wait.
 * A wait is four events: joining the queue, the unlock, the wake-up, and the lock. */
#include <pthread.h>
#include <string.h>

#include "intercept/intercept.h"

struct sleeper {
  struct sleeper *next;
  bool signalled;
};

struct __attribute__((may_alias)) condition {
  struct object object;
  struct sleeper *first; /* those not yet signalled, in order of arrival */
  uint32_t leaving;      /* signalled, but still to touch the condition once more */
  uint32_t forks;        /* runtime.forks when it was last used */
  uint32_t flags;        /* where glibc keeps the same two */
};

enum { CONDITION_LIBC = 1, CONDITION_MONOTONIC = 2 };

_Static_assert(sizeof(struct condition) <= sizeof(pthread_cond_t), "it must fit");
_Static_assert(offsetof(struct condition, flags) == 40, "glibc's __wrefs");

static bool is_ours(const pthread_cond_t *condition) {
  return !(load_relaxed(&((const struct condition *)condition)->flags) & CONDITION_LIBC);
}

/* The queue runs through the stacks of threads that the child of a fork does not have. */
static void begin(struct step *step) {
  struct condition *condition = (struct condition *)step->object;
  if (unlikely(load_relaxed(&condition->forks) != runtime.forks)) {
    object_lock(step->object, step->kind);
    if (condition->forks != runtime.forks) condition->first = NULL, condition->leaving = 0;
    store_relaxed(&condition->forks, runtime.forks);
    object_release(step->object, ACCESS_NONE);
  }
  seam_begin(step);
}

static struct sleeper **link_to(struct condition *condition, const struct sleeper *sleeper) {
  struct sleeper **link = &condition->first;
  while (*link != sleeper) link = &(*link)->next;
  return link;
}

static void wake(struct condition *condition, struct sleeper **link) {
  struct sleeper *sleeper = *link;
  *link = sleeper->next;
  store_relaxed(&sleeper->signalled, true);
  store_relaxed(&condition->leaving, condition->leaving + 1);
}

static bool is_signalled(const struct step *step) {
  return load_relaxed(&((const struct sleeper *)step->context)->signalled);
}

static void leave(struct condition *condition, struct sleeper *self) {
  if (self->signalled) {
    store_relaxed(&condition->leaving, condition->leaving - 1);
  } else {
    *link_to(condition, self) = self->next;
  }
}

static int wait(struct condition *condition, pthread_mutex_t *mutex,
                const struct deadline *deadline) {
  if (deadline && !deadline_is_valid(deadline)) return EINVAL;
  struct sleeper self = {0};
  struct step step = {.kind = EVENT_COND_WAIT, .object = &condition->object};
  begin(&step);
  *link_to(condition, NULL) = &self;
  seam_end(&step, ACCESS_WRITE);

  const int unlock_error = pthread_mutex_unlock(mutex);
  step = (struct step){.kind = EVENT_COND_RETURN,
                       .object = &condition->object,
                       .is_ready = unlock_error ? NULL : is_signalled,
                       .context = &self,
                       .deadline = deadline};
  const enum outcome outcome = seam_begin(&step);
  leave(condition, &self);
  seam_end(&step, ACCESS_WRITE);
  if (unlock_error) return unlock_error;

  const int lock_error = pthread_mutex_lock(mutex);
  if (lock_error) return lock_error;
  return outcome == OUTCOME_TIMED_OUT ? ETIMEDOUT : 0;
}

EXPORT int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes) {
  int sharing = PTHREAD_PROCESS_PRIVATE;
  clockid_t clock = CLOCK_REALTIME;
  if (attributes) {
    pthread_condattr_getpshared(attributes, &sharing);
    pthread_condattr_getclock(attributes, &clock);
  }
  FORWARD_UNLESS(sharing == PTHREAD_PROCESS_PRIVATE || !is_in_shared_memory(condition),
                 pthread_cond_init, condition, attributes);
  memset(condition, 0, sizeof(pthread_cond_t));
  ((struct condition *)condition)->flags = clock == CLOCK_MONOTONIC ? CONDITION_MONOTONIC : 0;
  return 0;
}

static bool all_have_left(const struct step *step) {
  return !load_relaxed(&((const struct condition *)step->object)->leaving);
}

/* It may be destroyed as soon as its waiters are signalled, so this waits until they let go. */
EXPORT int pthread_cond_destroy(pthread_cond_t *condition) {
  FORWARD_UNLESS(is_ours(condition), pthread_cond_destroy, condition);
  struct step step = {
      .kind = EVENT_COND_DESTROY, .object = (struct object *)condition, .is_ready = all_have_left};
  begin(&step);
  seam_end(&step, ACCESS_WRITE);
  return 0;
}

EXPORT int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) {
  FORWARD_UNLESS(is_ours(condition), pthread_cond_wait, condition, mutex);
  return wait((struct condition *)condition, mutex, NULL);
}

EXPORT int pthread_cond_timedwait(pthread_cond_t *libc_condition, pthread_mutex_t *mutex,
                                  const struct timespec *time) {
  FORWARD_UNLESS(is_ours(libc_condition), pthread_cond_timedwait, libc_condition, mutex, time);
  struct condition *condition = (struct condition *)libc_condition;
  const clockid_t clock = condition->flags & CONDITION_MONOTONIC ? CLOCK_MONOTONIC : CLOCK_REALTIME;
  return wait(condition, mutex, &(struct deadline){clock, *time});
}

EXPORT int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                  clockid_t clock, const struct timespec *time) {
  FORWARD_UNLESS(is_ours(condition), pthread_cond_clockwait, condition, mutex, clock, time);
  return wait((struct condition *)condition, mutex, &(struct deadline){clock, *time});
}

EXPORT int pthread_cond_signal(pthread_cond_t *libc_condition) {
  FORWARD_UNLESS(is_ours(libc_condition), pthread_cond_signal, libc_condition);
  struct condition *condition = (struct condition *)libc_condition;
  struct step step = {.kind = EVENT_COND_SIGNAL, .object = &condition->object};
  begin(&step);
  uint64_t waiting = 0;
  for (const struct sleeper *sleeper = condition->first; sleeper; sleeper = sleeper->next)
    waiting++;
  struct sleeper **link = &condition->first;
  for (uint64_t place = seam_choose(&step, waiting); place && *link; place--) link = &(*link)->next;
  if (*link) wake(condition, link);
  seam_end(&step, ACCESS_WRITE);
  return 0;
}

EXPORT int pthread_cond_broadcast(pthread_cond_t *libc_condition) {
  FORWARD_UNLESS(is_ours(libc_condition), pthread_cond_broadcast, libc_condition);
  struct condition *condition = (struct condition *)libc_condition;
  struct step step = {.kind = EVENT_COND_BROADCAST, .object = &condition->object};
  begin(&step);
  while (condition->first) wake(condition, &condition->first);
  seam_end(&step, ACCESS_WRITE);
  return 0;
}
