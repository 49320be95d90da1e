/* Our semaphore, in the bytes of a sem_t. One that is named, or that another process can reach,
 * stays libc's: the calls on all of those are put in one order, and their results recorded. */
#include <fcntl.h>
#include <semaphore.h>
#include <string.h>

#include "intercept/cancel.h"
#include "intercept/input/clock.h"
#include "intercept/signal/signals.h"
#include "intercept/wait.h"

struct __attribute__((may_alias)) semaphore {
  struct object object;
  uint32_t value; /* changed atomically, since a signal handler posts without the object */
  uint32_t mark;  /* past the end of glibc's fields */
};

enum { OURS = 0x72725345 };

_Static_assert(sizeof(struct semaphore) <= sizeof(sem_t), "it must fit");

static bool is_ours(const sem_t *semaphore) {
  return ((const struct semaphore *)semaphore)->mark == OURS;
}

static bool is_wrapped(const sem_t *semaphore) {
  return is_ours(semaphore) || local.thread;
}

static struct step step_on(sem_t *semaphore, enum event_kind kind) {
  if (is_ours(semaphore)) return (struct step){.kind = kind, .object = (struct object *)semaphore};
  runtime_note_gap(GAP_SHARED_MEMORY);
  return (struct step){
      .kind = kind, .object = object_builtin(BUILTIN_SHARED_SEMAPHORES), .subject = semaphore};
}

static int fail_with(int error) {
  if (error) errno = error;
  return error ? -1 : 0;
}

static bool is_positive(const struct step *step) {
  return load_ordered(&((const struct semaphore *)step->object)->value);
}

static enum outcome take_ours(sem_t *semaphore, const struct deadline *deadline, bool tries) {
  struct step step = step_on(semaphore, EVENT_SEM_WAIT);
  step.flags = STEP_COMPETES | STEP_INTERRUPTIBLE | (signals_are_handled() ? STEP_FROM_OUTSIDE : 0);
  step.is_ready = is_positive;
  step.deadline = deadline;
  const bool taken = (tries ? seam_begin(&step) : cancel_begin_step(&step)) == OUTCOME_READY;
  if (taken) fetch_sub(&((struct semaphore *)semaphore)->value, 1);
  seam_end(&step, taken ? ACCESS_WRITE : ACCESS_READ);
  return step.outcome;
}

static enum outcome wait_in_libc(sem_t *semaphore, const struct deadline *deadline) {
  const int error = errno;
  const int result = deadline ? REAL(sem_clockwait)(semaphore, deadline->clock, &deadline->time)
                              : REAL(sem_wait)(semaphore);
  const enum outcome failure = errno == EINTR ? OUTCOME_INTERRUPTED : OUTCOME_TIMED_OUT;
  errno = error;
  return result == 0 ? OUTCOME_READY : failure;
}

/* A replay takes the unit once its turn has come, when this process has made the posts before. */
static enum outcome take_libcs(sem_t *semaphore, const struct deadline *deadline) {
  struct step step = step_on(semaphore, EVENT_SEM_WAIT);
  enum outcome outcome = OUTCOME_READY;
  if (!(runtime.mode & MODE_FOLLOW)) outcome = CANCELLABLE(wait_in_libc(semaphore, deadline));
  seam_begin(&step);
  if (!seam_recorded()) step.outcome = outcome;
  if (seam_recorded() && step.outcome == OUTCOME_READY)
    while (wait_in_libc(semaphore, NULL) != OUTCOME_READY) continue;
  seam_end(&step, step.outcome == OUTCOME_READY ? ACCESS_WRITE : ACCESS_READ);
  return step.outcome;
}

static int wait_until(sem_t *semaphore, const struct deadline *deadline) {
  if (deadline && !deadline_is_valid(deadline)) return fail_with(EINVAL);
  cancel_point();
  switch (is_ours(semaphore) ? take_ours(semaphore, deadline, false)
                             : take_libcs(semaphore, deadline)) {
    case OUTCOME_READY: return 0;
    case OUTCOME_CANCELLED: cancel_act();
    case OUTCOME_INTERRUPTED: signals_await_handler(); return fail_with(EINTR);
    default: return fail_with(ETIMEDOUT);
  }
}

EXPORT int sem_init(sem_t *semaphore, int shared, unsigned value) {
  if (value > SEM_VALUE_MAX) return fail_with(EINVAL);
  memset(semaphore, 0, sizeof(sem_t));
  FORWARD_UNLESS(runtime.phase == PHASE_ATTACHED && !(shared && is_in_shared_memory(semaphore)),
                 sem_init, semaphore, shared, value);
  *(struct semaphore *)semaphore = (struct semaphore){.value = value, .mark = OURS};
  return 0;
}

EXPORT int sem_wait(sem_t *semaphore) {
  FORWARD_UNLESS(is_wrapped(semaphore), sem_wait, semaphore);
  return wait_until(semaphore, NULL);
}

EXPORT int sem_timedwait(sem_t *semaphore, const struct timespec *time) {
  FORWARD_UNLESS(is_wrapped(semaphore), sem_timedwait, semaphore, LIVE_TIME(CLOCK_REALTIME, time));
  return wait_until(semaphore, &(struct deadline){CLOCK_REALTIME, *time});
}

EXPORT int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *time) {
  FORWARD_UNLESS(is_wrapped(semaphore), sem_clockwait, semaphore, clock, LIVE_TIME(clock, time));
  return wait_until(semaphore, &(struct deadline){clock, *time});
}

static int try_libcs(sem_t *semaphore) {
  struct step step = step_on(semaphore, EVENT_SEM_WAIT);
  seam_begin(&step);
  if (step.outcome == OUTCOME_READY && REAL(sem_trywait)(semaphore) != 0)
    step.outcome = OUTCOME_TIMED_OUT;
  seam_end(&step, step.outcome == OUTCOME_READY ? ACCESS_WRITE : ACCESS_READ);
  return fail_with(step.outcome == OUTCOME_READY ? 0 : EAGAIN);
}

EXPORT int sem_trywait(sem_t *semaphore) {
  FORWARD_UNLESS(is_wrapped(semaphore), sem_trywait, semaphore);
  if (!is_ours(semaphore)) return try_libcs(semaphore);
  return fail_with(take_ours(semaphore, EXPIRED_DEADLINE, true) == OUTCOME_READY ? 0 : EAGAIN);
}

static int add_unit(struct semaphore *semaphore) {
  if (load_relaxed(&semaphore->value) >= SEM_VALUE_MAX) return fail_with(EOVERFLOW);
  fetch_add(&semaphore->value, 1);
  return 0;
}

EXPORT int sem_post(sem_t *semaphore) {
  FORWARD_UNLESS(is_wrapped(semaphore), sem_post, semaphore);
  if (wait_is_unsafe()) {
    const int result = add_unit((struct semaphore *)semaphore);
    wait_rouse(semaphore);
    return result;
  }
  struct step step = step_on(semaphore, EVENT_SEM_POST);
  seam_begin(&step);
  const int result =
      is_ours(semaphore) ? add_unit((struct semaphore *)semaphore) : REAL(sem_post)(semaphore);
  seam_end(&step, ACCESS_WRITE);
  return result;
}

/* The value is recorded, since a handler or another process may have had a hand in it. */
EXPORT int sem_getvalue(sem_t *semaphore, int *value) {
  FORWARD_UNLESS(is_wrapped(semaphore), sem_getvalue, semaphore, value);
  struct step step = step_on(semaphore, EVENT_SEM_VALUE);
  if (local.thread) seam_begin(&step);
  if (seam_recorded()) {
    seam_read_payload(value, sizeof *value);
  } else if (is_ours(semaphore)) {
    *value = (int)load_ordered(&((struct semaphore *)semaphore)->value);
  } else {
    REAL(sem_getvalue)(semaphore, value);
  }
  step.payload = value;
  step.payload_size = sizeof *value;
  if (local.thread) seam_end(&step, ACCESS_READ);
  return 0;
}
