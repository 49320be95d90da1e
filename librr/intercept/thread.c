/* Creating, ending and joining threads. One that an unrecorded thread creates is not recorded, but
 * has a handle all the same, since it waits in our primitives and may be cancelled there. */
#include "intercept/thread.h"

#include <execinfo.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "intercept/async.h"
#include "intercept/cancel.h"
#include "intercept/future.h"
#include "intercept/handle.h"
#include "intercept/key.h"
#include "intercept/mutex.h"
#include "intercept/signal/signals.h"
#include "intercept/wait.h"
#include "runtime/heap/stack.h"
#include "runtime/layover.h"
#include "runtime/modules.h"
#include "runtime/serial/exhaustive/hooks.h"
#include "runtime/serial/hooks.h"

enum { GATE_SHUT, GATE_AWAITED, GATE_OPEN };

static pthread_key_t end_key;
static uint32_t living; /* the recorded threads that have not ended */
static bool has_created;

bool thread_has_company(void) {
  return local.thread && load_relaxed(&has_created);
}

static bool is_last_living(const struct step *step) {
  (void)step;
  return load_ordered(&living) == 1;
}

/* Whether the kernel soon has no other thread of ours, but for the remains of the main one. */
static bool is_left_alone(void) {
  enum { TRIES = 200, LINKS_WITHOUT_THREADS = 2 };
  const nlink_t threads = SYSCALL(SYS_gettid) == runtime.process ? 1 : 2;
  for (int try = 0; try < TRIES; try++, nap(MILLISECOND)) {
    struct stat tasks = {0};
    SYSCALL(SYS_newfstatat, AT_FDCWD, "/proc/self/task", &tasks, 0);
    if (tasks.st_nlink <= LINKS_WITHOUT_THREADS + threads) return true;
  }
  return false;
}

/* After pthread_exit in main, the last thread to end calls exit. libc would pick that thread by a
 * race of its own, once its stream is closed. Returns whether it is this one. */
static bool announce_end(struct handle *handle) {
  struct step step = {.kind = EVENT_THREAD_END, .object = &handle->object};
  seam_begin(&step);
  const struct event *recorded = seam_recorded();
  const bool others_live = !local.thread || recorded || fetch_sub(&living, 1) > 1;
  step.value = recorded ? recorded->value : !others_live && is_left_alone();
  store_relaxed(&handle->ended, true);
  seam_end(&step, ACCESS_WRITE);
  if (!recorded || serial_is_on()) return step.value;
  if (step.value) {
    wait_quietly(&(struct step){
        .kind = EVENT_EXIT, .object = wait_object_of_word(&living), .is_ready = is_last_living});
  } else if (fetch_sub(&living, 1) == 2) {
    wait_lock_word(&living);
    wait_unlock_word(&living);
  }
  return step.value;
}

/* The destructor of our key. The program's own still make events, so they run from here, first. */
static void end_thread(void *unused) {
  (void)unused;
  key_run_destructors();
  future_note_progress();
  mutex_abandon_robust();
  struct handle *handle = own_handle;
  if (!handle) return;
  cancel_retire();
  if (announce_end(handle)) exit(0);
  if (local.thread) heap_thread_ends(handle->stack);
  own_handle = NULL;
  handle_release(handle);
  if (local.thread) thread_leave(local.thread);
}

static void forget_parents_threads(void) {
  handle_forget_others();
  wait_forget_holders();
}

/* Before the first creation at the latest, which a library's constructor may make before ours. */
__attribute__((constructor)) static void watch_main_thread(void) {
  static bool watching;
  if (watching || !runtime_takes_over()) return;
  watching = true;
  struct handle *handle = own_handle = handle_new();
  handle->id = pthread_self();
  handle->thread = thread_even_if_muted();
  handle->number = local.slot ? local.slot->thread : 0;
  SYSCALL(SYS_rt_sigprocmask, SIG_BLOCK, NULL, &handle->blocked_signals, sizeof(uint64_t));
  handle_register(handle);
  living = 1;
  struct thread *self = thread_mute();
  REAL(pthread_key_create)(&end_key, end_thread);
  pthread_setspecific(end_key, &end_key);
  pthread_atfork(NULL, NULL, forget_parents_threads);
  thread_unmute(self);
}

void thread_watch_end(void) {
  watch_main_thread();
  if (!own_handle) pthread_setspecific(end_key, &end_key);
}

/* Otherwise the first thread to exit or be cancelled would load it, whichever that is. */
static void load_unwinder(void) {
  static bool loaded;
  void *frame = NULL;
  if (runtime.mode & MODE_SERIAL) return; /* serial_start did, once for all runs of a search */
  if (!exchange(&loaded, true)) backtrace(&frame, 1);
}

static void *run_thread(void *argument) {
  struct handle *handle = argument;
  uint32_t gate = GATE_SHUT;
  compare_exchange(&handle->gate, &gate, GATE_AWAITED);
  while (load_acquire(&handle->gate) != GATE_OPEN)
    futex_wait_until(&handle->gate, GATE_AWAITED, NULL);
  own_handle = handle;
  pthread_setspecific(end_key, &end_key);
  if (handle->thread) thread_enter(handle->thread);
  stack_enter(handle->stack);
  exhaustive_before_return();
  if (!handle->c11_routine) return exhaustive_hold(handle->routine(handle->argument));
  return exhaustive_hold((void *)(intptr_t)handle->c11_routine(handle->argument));
}

static int start_at_gate(struct handle *handle, const pthread_attr_t *attributes) {
  int state = PTHREAD_CREATE_JOINABLE;
  if (attributes) pthread_attr_getdetachstate(attributes, &state);
  handle->detached = state == PTHREAD_CREATE_DETACHED;
  handle->blocked_signals = own_handle ? own_handle->blocked_signals : UINT64_MAX;
  struct thread *self = thread_mute();
  load_unwinder();
  const int error = REAL(pthread_create)(&handle->id, attributes, run_thread, handle);
  thread_unmute(self);
  return error;
}

static void let_go(struct handle *handle) {
  if (local.thread) handle->thread = thread_claim(handle->number);
  if (handle->detached) stack_let_go(handle->stack);
  const uintptr_t routine = (uintptr_t)handle->routine | (uintptr_t)handle->c11_routine;
  if (serial_is_on()) serial_announce(handle->thread, routine);
  if (exchange(&handle->gate, GATE_OPEN) == GATE_AWAITED) futex_wake(&handle->gate, 1);
  if (serial_is_on()) serial_after_creation();
}

static int create(struct handle *handle, pthread_t *id, const pthread_attr_t *attributes) {
  watch_main_thread();
  if (!local.thread) runtime_note_gap(GAP_FOREIGN_THREAD);
  pthread_attr_t scratch;
  handle->stack = local.thread ? stack_take(&attributes, &scratch) : NULL;
  struct step step = {.kind = EVENT_THREAD_CREATE};
  seam_begin(&step);
  const struct event *recorded = seam_recorded();
  uint8_t error = 0; /* the payload of a creation that failed */
  if (recorded && !recorded->value) seam_read_payload(&error, sizeof error);
  if (!error) error = (uint8_t)start_at_gate(handle, attributes);
  if (error) {
    step.payload = &error;
    step.payload_size = sizeof error;
    seam_end(&step, ACCESS_NONE);
    stack_abandon(handle->stack);
    handle_release(handle);
    return error;
  }
  if (local.thread) {
    step.value = recorded ? recorded->value : fetch_add(&runtime.channel->last_thread, 1) + 1;
    fetch_add(&living, 1);
    store_relaxed(&has_created, true);
  }
  handle->number = (uint32_t)step.value;
  handle_register(handle);
  if (recorded) layover_put_off(local.thread); /* until the new thread can run */
  seam_end(&step, ACCESS_NONE);
  *id = async_id_for(handle);
  let_go(handle);
  layover_after_step();
  return 0;
}

EXPORT int pthread_create(pthread_t *id, const pthread_attr_t *attributes, void *(*routine)(void *),
                          void *argument) {
  FORWARD_IF_ALONE(pthread_create, id, attributes, routine, argument);
  if (local.thread && !serial_omits_names())
    modules_find((uintptr_t)routine); /* so that a dlopened libgomp is noticed */
  struct handle *handle = handle_new();
  handle->routine = routine;
  handle->argument = exhaustive_hold(argument);
  return create(handle, id, attributes);
}

int thread_create_c11(pthread_t *id, int (*routine)(void *), void *argument) {
  struct handle *handle = handle_new();
  handle->c11_routine = routine;
  handle->argument = exhaustive_hold(argument);
  return create(handle, id, NULL);
}

EXPORT void pthread_exit(void *result) {
  if (runtime_takes_over()) {
    signals_leave_handlers();
    cancel_retire();
  }
  REAL(pthread_exit)(exhaustive_hold(result));
  __builtin_unreachable();
}

static bool has_ended(const struct step *step) {
  return load_relaxed(&((const struct handle *)step->object)->ended);
}

static uint32_t joined_thread(const struct step *step) {
  const struct handle *handle = (const struct handle *)step->object;
  return handle->thread ? handle->number + 1 : 0;
}

static struct step joining(struct handle *handle, const struct deadline *deadline) {
  return (struct step){.kind = EVENT_THREAD_JOIN,
                       .object = &handle->object,
                       .is_ready = has_ended,
                       .deadline = deadline,
                       .blocker = joined_thread,
                       .value = handle->number};
}

void thread_await_end(struct handle *handle) {
  struct step step = joining(handle, NULL);
  wait_quietly(&step);
}

static int join(struct handle *handle, void **result, const struct deadline *deadline, bool tries) {
  const pthread_t id = handle->id;
  if (handle->detached || (deadline && !deadline_is_valid(deadline))) return EINVAL;
  if (handle == own_handle && !tries) return EDEADLK;
  struct step step = joining(handle, deadline);
  const enum outcome outcome = tries ? seam_begin(&step) : cancel_begin_step(&step);
  seam_end(&step, ACCESS_READ);
  if (outcome == OUTCOME_CANCELLED) cancel_act();
  if (outcome != OUTCOME_READY) return tries ? EBUSY : ETIMEDOUT;
  struct unit *stack = handle->stack;
  const uint32_t joined = joined_thread(&step);
  handle_release(handle); /* first, since the id is free for reuse after the real join */
  struct thread *self = thread_mute();
  if (self) store_release(&self->slot->reaps, joined);
  const int error = REAL(pthread_join)(id, result);
  if (self) store_release(&self->slot->reaps, 0);
  thread_unmute(self);
  stack_let_go(stack);
  exhaustive_before_return();
  return error;
}

int thread_join(struct handle *handle) {
  return join(handle, NULL, NULL, false);
}

EXPORT int pthread_join(pthread_t id, void **result) {
  if (async_is_alias(id)) return async_end(id);
  struct handle *handle = handle_find(id);
  FORWARD_UNLESS(handle, pthread_join, id, result);
  return join(handle, result, NULL, false);
}

EXPORT int pthread_tryjoin_np(pthread_t id, void **result) {
  struct handle *handle = handle_find(id);
  FORWARD_UNLESS(handle, pthread_tryjoin_np, id, result);
  return join(handle, result, EXPIRED_DEADLINE, true);
}

EXPORT int pthread_clockjoin_np(pthread_t id, void **result, clockid_t clock,
                                const struct timespec *time) {
  struct handle *handle = handle_find(id);
  FORWARD_UNLESS(handle, pthread_clockjoin_np, id, result, clock, time);
  return join(handle, result, time ? &(struct deadline){clock, *time} : NULL, false);
}

EXPORT int pthread_timedjoin_np(pthread_t id, void **result, const struct timespec *time) {
  return pthread_clockjoin_np(id, result, CLOCK_REALTIME, time);
}

EXPORT int pthread_detach(pthread_t id) {
  struct handle *handle = handle_find(id);
  FORWARD_UNLESS(handle, pthread_detach, id);
  if (exchange(&handle->detached, true)) return EINVAL;
  struct unit *stack = handle->stack;
  handle_release(handle);
  struct thread *self = thread_mute();
  const int error = REAL(pthread_detach)(id);
  thread_unmute(self);
  stack_let_go(stack);
  return error;
}
