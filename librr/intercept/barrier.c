/* Our barrier, in the bytes of a pthread_barrier_t. Passing it is two events: arriving, and leaving
 * once the round is full. As in glibc, the last to arrive gets the serial return. */
#include <pthread.h>
#include <string.h>

#include "intercept/wait.h"

struct __attribute__((may_alias)) barrier {
  struct object object;
  uint16_t count; /* 0 in one of glibc's, which ends before this field */
  uint16_t arrived;
  uint16_t inside; /* from any round */
  uint16_t round;
};

_Static_assert(sizeof(struct barrier) <= sizeof(pthread_barrier_t), "it must fit");
_Static_assert(CHANNEL_MAX_SLOTS < UINT16_MAX, "no larger count can ever be reached");

/* More threads than this wake each other in turn. All at once, they would fight for the object. */
enum { CROWD = 16 };

static bool is_ours(const pthread_barrier_t *barrier) {
  return ((const struct barrier *)barrier)->count;
}

static bool round_is_over(const struct step *step) {
  const struct barrier *barrier = (const struct barrier *)step->object;
  return load_relaxed(&barrier->round) != *(const uint16_t *)step->context;
}

static bool is_empty(const struct step *step) {
  const struct barrier *barrier = (const struct barrier *)step->object;
  return load_relaxed(&barrier->inside) == load_relaxed(&barrier->arrived);
}

EXPORT int pthread_barrier_init(pthread_barrier_t *barrier, const pthread_barrierattr_t *attributes,
                                unsigned count) {
  int sharing = PTHREAD_PROCESS_PRIVATE;
  if (attributes) pthread_barrierattr_getpshared(attributes, &sharing);
  if (!count || count >= INT_MAX) return EINVAL;
  memset(barrier, 0, sizeof(pthread_barrier_t));
  FORWARD_UNLESS(sharing == PTHREAD_PROCESS_PRIVATE || !is_in_shared_memory(barrier),
                 pthread_barrier_init, barrier, attributes, count);
  ((struct barrier *)barrier)->count = count < UINT16_MAX ? (uint16_t)count : UINT16_MAX;
  return 0;
}

/* It may be destroyed as soon as one thread is through, so this waits until the others let go. */
EXPORT int pthread_barrier_destroy(pthread_barrier_t *barrier) {
  FORWARD_UNLESS(is_ours(barrier), pthread_barrier_destroy, barrier);
  wait_quietly(&(struct step){
      .kind = EVENT_BARRIER_LEAVE, .object = (struct object *)barrier, .is_ready = is_empty});
  return 0;
}

EXPORT int pthread_barrier_wait(pthread_barrier_t *libc_barrier) {
  FORWARD_UNLESS(is_ours(libc_barrier), pthread_barrier_wait, libc_barrier);
  struct barrier *barrier = (struct barrier *)libc_barrier;
  struct step step = {.kind = EVENT_BARRIER_ARRIVE, .object = &barrier->object};
  seam_begin(&step);
  const uint32_t flags = barrier->count > CROWD ? STEP_COMPETES : 0;
  const uint16_t round = barrier->round;
  const bool last = barrier->arrived + 1 == barrier->count;
  store_relaxed(&barrier->inside, (uint16_t)(barrier->inside + 1));
  store_relaxed(&barrier->arrived, (uint16_t)(last ? 0 : barrier->arrived + 1));
  store_relaxed(&barrier->round, (uint16_t)(round + last));
  step.value = last;
  seam_end(&step, ACCESS_WRITE);

  step = (struct step){.kind = EVENT_BARRIER_LEAVE,
                       .flags = flags,
                       .object = &barrier->object,
                       .is_ready = round_is_over,
                       .context = &round};
  seam_begin(&step);
  store_relaxed(&barrier->inside, (uint16_t)(barrier->inside - 1));
  seam_end(&step, ACCESS_WRITE);
  return last ? PTHREAD_BARRIER_SERIAL_THREAD : 0;
}
