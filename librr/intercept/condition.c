/* Our condition variable, in the bytes of a pthread_cond_t: a queue of the threads that wait.
 * A wait is four events: joining the queue, the unlock, the wake-up, and the lock. */
#include <pthread.h>
#include <string.h>

#include "intercept/cancel.h"
#include "intercept/input/clock.h"
#include "intercept/mutex.h"
#include "intercept/wait.h"

struct sleeper {
  struct sleeper *next;
  bool signalled;
  uint16_t alarms; /* the condition's, when it joined the queue */
};

struct __attribute__((may_alias)) condition {
  struct object object;
  uint32_t leaving; /* signalled, but still to touch the condition once more */
  uint32_t flags_from_glibc_2_41;
  uint16_t forks;  /* runtime.forks when it was last used */
  uint16_t alarms; /* from signal handlers, which cannot touch the queue: each wakes all */
  uint32_t flags_before_that;
  struct sleeper *first; /* those not yet signalled, in order of arrival */
};

/* We keep these two where glibc does. */
#define FLAGS __data.__wrefs
enum { CONDITION_LIBC = 1, CONDITION_MONOTONIC = 2 };

_Static_assert(sizeof(struct condition) <= sizeof(pthread_cond_t), "it must fit");
_Static_assert(offsetof(pthread_cond_t, FLAGS) == offsetof(struct condition, flags_before_that) ||
                   offsetof(pthread_cond_t, FLAGS) ==
                       offsetof(struct condition, flags_from_glibc_2_41),
               "we must leave room for the flags");

static bool is_ours(const pthread_cond_t *condition) {
  return !(load_relaxed(&condition->FLAGS) & CONDITION_LIBC);
}

/* The queue runs through the stacks of threads that the child of a fork does not have. */
static void forget_parents_threads(const struct step *step) {
  struct condition *condition = (struct condition *)step->object;
  if (likely(load_relaxed(&condition->forks) == runtime.forks)) return;
  object_lock(step->object, step->kind);
  if (condition->forks != runtime.forks) condition->first = NULL, condition->leaving = 0;
  store_relaxed(&condition->forks, (uint16_t)runtime.forks);
  object_release(step->object, ACCESS_NONE);
}

static void begin(struct step *step) {
  forget_parents_threads(step);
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
  const struct sleeper *sleeper = step->context;
  return load_relaxed(&sleeper->signalled) ||
         load_ordered(&((const struct condition *)step->object)->alarms) != sleeper->alarms;
}

static int raise_alarm(struct condition *condition) {
  fetch_add(&condition->alarms, 1);
  wait_rouse(condition);
  return 0;
}

/* POSIX allows it and glibc does it, rarely. Some chaotic runs do it often, so that a wait which
 * forgets its loop shows. */
static bool wakes_spuriously(void) {
  enum { RUNS = 4, WAITS = 8 };
  return (runtime.mode & (MODE_CHAOS | MODE_FOLLOW | MODE_SERIAL)) == MODE_CHAOS && local.thread &&
         runtime.channel->seed % RUNS == 0 && thread_random(local.thread) % WAITS == 0;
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
  struct sleeper self = {.alarms = load_ordered(&condition->alarms)};
  struct step step = {.kind = EVENT_COND_WAIT, .object = &condition->object};
  begin(&step);
  *link_to(condition, NULL) = &self;
  seam_end(&step, ACCESS_WRITE);

  const int unlock_error = pthread_mutex_unlock(mutex);
  const bool spurious = wakes_spuriously();
  step = (struct step){.kind = EVENT_COND_RETURN,
                       .flags = STEP_COMPETES, /* after a broadcast, for the mutex */
                       .object = &condition->object,
                       .is_ready = unlock_error || spurious ? NULL : is_signalled,
                       .context = &self,
                       .deadline = deadline};
  const enum outcome outcome = cancel_begin_step(&step);
  if (spurious && !self.signalled) step.outcome = OUTCOME_SPURIOUS;
  leave(condition, &self);
  seam_end(&step, ACCESS_WRITE);
  if (unlock_error) return unlock_error;

  const int lock_error = pthread_mutex_lock(mutex);
  if (outcome == OUTCOME_CANCELLED) cancel_act(); /* cleanup handlers find the mutex held */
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
  condition->FLAGS = clock == CLOCK_MONOTONIC ? CONDITION_MONOTONIC : 0;
  return 0;
}

static bool all_have_left(const struct step *step) {
  return !load_relaxed(&((const struct condition *)step->object)->leaving);
}

/* It may be destroyed as soon as its waiters are signalled, so this waits until they let go. Which
 * thread destroys it may depend on an atomic count of references, so the event is only a hint. */
EXPORT int pthread_cond_destroy(pthread_cond_t *condition) {
  FORWARD_UNLESS(is_ours(condition), pthread_cond_destroy, condition);
  struct step step = {
      .kind = EVENT_COND_DESTROY, .object = (struct object *)condition, .is_ready = all_have_left};
  forget_parents_threads(&step);
  const uint32_t number = object_number(step.object);
  const struct event *next = wait_peek(step.kind);
  if (!number || (next && (next->kind != step.kind || next->object != number))) {
    wait_quietly(&step);
  } else {
    seam_begin(&step);
    seam_end(&step, ACCESS_READ);
  }
  return 0;
}

static int wait_in_libc(pthread_cond_t *condition, pthread_mutex_t *mutex,
                        const struct deadline *deadline) {
  if (!deadline) return REAL(pthread_cond_wait)(condition, mutex);
  return REAL(pthread_cond_clockwait)(condition, mutex, deadline->clock,
                                      LIVE_TIME(deadline->clock, &deadline->time));
}

/* libc's wait cannot unlock a mutex of ours, so with one the caller polls: it wakes spuriously. */
static int wait_briefly(pthread_mutex_t *mutex, const struct deadline *deadline) {
  int error = pthread_mutex_unlock(mutex);
  if (error) return error;
  nap(MILLISECOND);
  struct timespec now = {0};
  if (deadline) clock_gettime(deadline->clock, &now);
  error = pthread_mutex_lock(mutex);
  if (error || !deadline) return error;
  const struct timespec *end = &deadline->time;
  const bool late =
      now.tv_sec == end->tv_sec ? now.tv_nsec >= end->tv_nsec : now.tv_sec > end->tv_sec;
  return late ? ETIMEDOUT : 0;
}

static int wait_on_any(pthread_cond_t *condition, pthread_mutex_t *mutex,
                       const struct deadline *deadline) {
  if (deadline && !deadline_is_valid(deadline)) return EINVAL;
  cancel_point();
  if (likely(is_ours(condition))) return wait((struct condition *)condition, mutex, deadline);
  if (!mutex_is_ours(mutex)) return CANCELLABLE(wait_in_libc(condition, mutex, deadline));
  return wait_briefly(mutex, deadline);
}

EXPORT int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) {
  FORWARD_IF_ALONE(pthread_cond_wait, condition, mutex);
  return wait_on_any(condition, mutex, NULL);
}

EXPORT int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                  const struct timespec *time) {
  FORWARD_IF_ALONE(pthread_cond_timedwait, condition, mutex, time);
  const bool monotonic = load_relaxed(&condition->FLAGS) & CONDITION_MONOTONIC;
  return wait_on_any(condition, mutex,
                     &(struct deadline){monotonic ? CLOCK_MONOTONIC : CLOCK_REALTIME, *time});
}

EXPORT int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                  clockid_t clock, const struct timespec *time) {
  FORWARD_IF_ALONE(pthread_cond_clockwait, condition, mutex, clock, time);
  return wait_on_any(condition, mutex, &(struct deadline){clock, *time});
}

EXPORT int pthread_cond_signal(pthread_cond_t *libc_condition) {
  FORWARD_UNLESS(is_ours(libc_condition), pthread_cond_signal, libc_condition);
  struct condition *condition = (struct condition *)libc_condition;
  if (wait_is_unsafe()) return raise_alarm(condition);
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
  if (wait_is_unsafe()) return raise_alarm(condition);
  struct step step = {.kind = EVENT_COND_BROADCAST, .object = &condition->object};
  begin(&step);
  while (condition->first) wake(condition, &condition->first);
  seam_end(&step, ACCESS_WRITE);
  return 0;
}
