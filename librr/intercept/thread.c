/* Creating, ending and joining threads. */
#include "intercept/handle.h"
#include "intercept/intercept.h"

enum { GATE_SHUT, GATE_AWAITED, GATE_OPEN };

static pthread_key_t end_key;
static __thread uint8_t destructor_rounds;

/* A thread's own key destructors still make events, so it ends in the last round of those. */
static void end_thread(void *argument) {
  struct handle *handle = argument;
  struct thread *self = local.thread;
  if (!self) return;
  if (++destructor_rounds < PTHREAD_DESTRUCTOR_ITERATIONS) {
    pthread_setspecific(end_key, handle);
    return;
  }
  struct step step = {.kind = EVENT_THREAD_END, .object = &handle->object};
  seam_begin(&step);
  store_relaxed(&handle->ended, true);
  seam_end(&step, ACCESS_WRITE);
  handle_release(handle);
  thread_leave(self);
}

/* Before the first creation at the latest, which a library's constructor may make before ours. */
__attribute__((constructor)) static void watch_main_thread(void) {
  static bool watching;
  if (watching || !runtime_takes_over() || !local.thread) return;
  watching = true;
  struct handle *handle = handle_new();
  handle->id = pthread_self();
  handle->number = local.thread->number;
  handle_register(handle);
  pthread_key_create(&end_key, end_thread);
  pthread_setspecific(end_key, handle);
}

static void *run_thread(void *argument) {
  struct handle *handle = argument;
  uint32_t gate = GATE_SHUT;
  compare_exchange(&handle->gate, &gate, GATE_AWAITED);
  while (load_acquire(&handle->gate) != GATE_OPEN)
    futex_wait_until(&handle->gate, GATE_AWAITED, NULL);
  pthread_setspecific(end_key, handle);
  thread_enter(handle->thread);
  return handle->routine(handle->argument);
}

static int start_at_gate(struct handle *handle, pthread_t *id, const pthread_attr_t *attributes) {
  int state = PTHREAD_CREATE_JOINABLE;
  if (attributes) pthread_attr_getdetachstate(attributes, &state);
  handle->detached = state == PTHREAD_CREATE_DETACHED;
  struct thread *self = thread_mute();
  const int error = REAL(pthread_create)(&handle->id, attributes, run_thread, handle);
  thread_unmute(self);
  if (!error) *id = handle->id;
  return error;
}

EXPORT int pthread_create(pthread_t *id, const pthread_attr_t *attributes, void *(*routine)(void *),
                          void *argument) {
  if (!runtime_takes_over() || !local.thread) {
    runtime_note_gap(GAP_FOREIGN_THREAD);
    return REAL(pthread_create)(id, attributes, routine, argument);
  }
  watch_main_thread();
  struct handle *handle = handle_new();
  handle->routine = routine;
  handle->argument = argument;

  struct step step = {.kind = EVENT_THREAD_CREATE};
  seam_begin(&step);
  const struct event *recorded = seam_recorded();
  uint8_t error = 0; /* the payload of a creation that failed */
  if (recorded && !recorded->value) seam_read_payload(&error, sizeof error);
  if (!error) error = (uint8_t)start_at_gate(handle, id, attributes);
  if (error) {
    step.payload = &error;
    step.payload_size = sizeof error;
    seam_end(&step, ACCESS_NONE);
    handle_release(handle);
    return error;
  }
  step.value = recorded ? recorded->value : fetch_add(&runtime.channel->last_thread, 1) + 1;
  handle->number = (uint32_t)step.value;
  handle_register(handle);
  seam_end(&step, ACCESS_NONE);
  handle->thread = thread_claim(handle->number);
  if (exchange(&handle->gate, GATE_OPEN) == GATE_AWAITED) futex_wake(&handle->gate, 1);
  return 0;
}

static bool has_ended(const struct step *step) {
  return load_relaxed(&((const struct handle *)step->object)->ended);
}

static uint32_t joined_thread(const struct step *step) {
  return ((const struct handle *)step->object)->number + 1;
}

static int join(struct handle *handle, void **result, const struct deadline *deadline) {
  const pthread_t id = handle->id;
  if (pthread_equal(id, pthread_self())) return EDEADLK;
  if (handle->detached || (deadline && !deadline_is_valid(deadline))) return EINVAL;
  struct step step = {.kind = EVENT_THREAD_JOIN,
                      .object = &handle->object,
                      .is_ready = has_ended,
                      .deadline = deadline,
                      .blocker = joined_thread,
                      .value = handle->number};
  const enum outcome outcome = seam_begin(&step);
  seam_end(&step, ACCESS_READ);
  if (outcome != OUTCOME_READY) return ETIMEDOUT;
  handle_release(handle); /* first, since the id is free for reuse after the real join */
  struct thread *self = thread_mute();
  const int error = REAL(pthread_join)(id, result);
  thread_unmute(self);
  return error;
}

EXPORT int pthread_join(pthread_t id, void **result) {
  struct handle *handle = handle_find(id);
  FORWARD_UNLESS(handle, pthread_join, id, result);
  return join(handle, result, NULL);
}

EXPORT int pthread_tryjoin_np(pthread_t id, void **result) {
  struct handle *handle = handle_find(id);
  FORWARD_UNLESS(handle, pthread_tryjoin_np, id, result);
  const int error = join(handle, result, &(struct deadline){CLOCK_MONOTONIC, {.tv_sec = -1}});
  return error == ETIMEDOUT ? EBUSY : error;
}

EXPORT int pthread_clockjoin_np(pthread_t id, void **result, clockid_t clock,
                                const struct timespec *time) {
  struct handle *handle = handle_find(id);
  FORWARD_UNLESS(handle, pthread_clockjoin_np, id, result, clock, time);
  return join(handle, result, time ? &(struct deadline){clock, *time} : NULL);
}

EXPORT int pthread_timedjoin_np(pthread_t id, void **result, const struct timespec *time) {
  return pthread_clockjoin_np(id, result, CLOCK_REALTIME, time);
}

EXPORT int pthread_detach(pthread_t id) {
  struct handle *handle = handle_find(id);
  FORWARD_UNLESS(handle, pthread_detach, id);
  if (exchange(&handle->detached, true)) return EINVAL;
  handle_release(handle);
  struct thread *self = thread_mute();
  const int error = REAL(pthread_detach)(id);
  thread_unmute(self);
  return error;
}
