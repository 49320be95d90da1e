#include "intercept/cancel.h"

#include <dlfcn.h>

#include "intercept/future.h"
#include "intercept/handle.h"
#include "intercept/signal/signals.h"
#include "runtime/follow.h"
#include "runtime/memory/lane.h"
#include "runtime/serial/serial.h"
#include "runtime/sleep.h"

enum { WINDOW_SHUT, WINDOW_OPEN, WINDOW_BROKEN };
enum { AT_NO_POINT = 0 }; /* the value of an asynchronous EVENT_CANCELLED */

__thread struct cancellation cancellation;

static bool is_enabled(void) {
  return own_handle && !cancellation.disabled && (local.thread || !own_handle->thread);
}

static bool is_requested(void) {
  return load_ordered(&own_handle->cancel_requested);
}

static bool is_following(void) {
  return local.thread && runtime.mode & MODE_FOLLOW;
}

static void log_cancellation(uint64_t point) {
  cancel_retire();
  struct step step = {.kind = EVENT_CANCELLED, .object = &own_handle->object};
  seam_begin(&step);
  step.value = seam_recorded() ? seam_recorded()->value : point;
  seam_end(&step, ACCESS_READ);
}

__attribute__((noreturn)) static void act_at(uint64_t point) {
  log_cancellation(point);
  pthread_exit(PTHREAD_CANCELED);
}

void cancel_act(void) {
  act_at(cancellation.points ? cancellation.points : 1);
}

/* Points count from the thread's last event, or counted access. So it does not matter if a loop
 * before that, which slept until an atomic changed, went round more often in the recording. */
static void count_point(void) {
  if (is_following()) {
    if (seam_peek(EVENT_FUTEX_WAIT)->kind == EVENT_CANCELLED) cancellation.points++;
    return;
  }
  const struct slot *slot = local.slot;
  const bool counts = local.thread && local.thread->memory.active && !serial_is_on();
  const uint64_t accesses = counts ? local.lane->count : 0;
  const uint64_t position = slot ? slot->log.head + (slot->repeats << 40) + accesses : 0;
  cancellation.points = position == cancellation.position ? cancellation.points + 1 : 1;
  cancellation.position = position;
}

static bool is_due(void) {
  if (!is_following()) return is_requested();
  const struct event *next = &local.thread->feed.next;
  return next->kind == EVENT_CANCELLED && next->value <= cancellation.points;
}

void cancel_point(void) {
  future_note_progress();
  if (!is_enabled()) return;
  count_point();
  if (is_due()) cancel_act();
}

struct cancel_window cancel_open_window(void) {
  if (!is_enabled() || load_relaxed(&own_handle->cancel_window)) return (struct cancel_window){0};
  /* Pairs with `request`, which sets the flag and then looks at the window. */
  store_ordered(&own_handle->cancel_window, WINDOW_OPEN);
  if (!is_following() && is_requested()) cancel_act();
  return (struct cancel_window){local.thread, true};
}

/* Returns whether libc has the request. If it has not acted yet, it never may: we do. */
static bool shut_window(void) {
  if (!own_handle || exchange(&own_handle->cancel_window, WINDOW_SHUT) != WINDOW_BROKEN)
    return false;
  REAL(pthread_setcancelstate)(PTHREAD_CANCEL_DISABLE, NULL);
  return true;
}

void cancel_close_window(struct cancel_window *window) {
  if (!window->open) return;
  shut_window();
  window->open = false;
  if (serial_is_on()) cancel_point(); /* libc cannot break a wait in the scheduler */
}

void cancel_unwind_window(struct cancel_window *window) {
  if (!window->open || !shut_window()) return;
  thread_unmute(window->thread);
  log_cancellation(serial_is_on() ? 1 : cancellation.points); /* there, it follows a switch */
}

void cancel_abandon_window(void) {
  shut_window();
}

struct cancellable {
  struct step step;
  const struct handle *handle;
};

static bool is_ready_or_cancelled(const struct step *step) {
  const struct cancellable *wait = step->context;
  return wait->step.is_ready(&wait->step) || load_ordered(&wait->handle->cancel_requested);
}

enum outcome cancel_begin_step(struct step *step) {
  if (!is_enabled() || is_following() || !step->is_ready) return seam_begin(step);
  uint32_t *state = local.slot ? &local.slot->state : &local.state;
  if (unlikely(own_handle->state != state)) store_ordered(&own_handle->state, state);
  const struct cancellable wait = {*step, own_handle};
  step->is_ready = is_ready_or_cancelled;
  step->context = &wait;
  seam_begin(step);
  step->is_ready = wait.step.is_ready;
  step->context = wait.step.context;
  if (step->outcome == OUTCOME_READY && is_requested() && !step->is_ready(step))
    step->outcome = OUTCOME_CANCELLED;
  return step->outcome;
}

enum outcome cancel_begin_asynchronous_step(struct step *step) {
  if (cancel_begin_step(step) != OUTCOME_CANCELLED) return step->outcome;
  seam_end(step, ACCESS_READ);
  act_at(AT_NO_POINT);
}

/* Asynchronous cancellation. A replay acts after the same event as the recording did, which is as
 * close as it can come without counting instructions. */

static const char signal_mark;

static void send_signal(int32_t tid) {
  siginfo_t info = {.si_signo = CANCEL_SIGNAL, .si_code = SI_QUEUE};
  info.si_value.sival_ptr = (void *)&signal_mark;
  SYSCALL(SYS_rt_tgsigqueueinfo, SYSCALL(SYS_getpid), tid, CANCEL_SIGNAL, &info);
}

static void signal_again_soon(void) {
  struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = CANCEL_SIGNAL};
  event.sigev_value.sival_ptr = (void *)&signal_mark;
  event._sigev_un._tid = own_handle->asynchronous_tid;
  if (!cancellation.has_timer)
    cancellation.has_timer =
        !SYSCALL(SYS_timer_create, CLOCK_MONOTONIC, &event, &cancellation.timer);
  const struct itimerspec soon = {.it_value = to_timespec(200 * MICROSECOND)};
  if (cancellation.has_timer) SYSCALL(SYS_timer_settime, cancellation.timer, 0, &soon, NULL);
}

static bool share_a_module(const void *one, const void *other) {
  struct dl_find_object module;
  return _dl_find_object((void *)one, &module) == 0 && module.dlfo_map_start <= other &&
         other < module.dlfo_map_end;
}

/* In libc the thread may be working for the runtime, but then not for long. */
static bool may_unwind_from(const void *code) {
  enum { TRIES_IN_LIBC = 100 };
  static __thread uint8_t tries;
  if (share_a_module(&signal_mark, code)) return false;
  return !share_a_module((const void *)REAL(pthread_cancel), code) || ++tries > TRIES_IN_LIBC;
}

static void act_if_overdue(void) {
  if (is_enabled() && (local.thread->feed.next.value == AT_NO_POINT || serial_is_on()))
    act_at(AT_NO_POINT);
}

__attribute__((constructor)) static void watch_for_overdue(void) {
  follow_overdue_cancellation = act_if_overdue;
}

bool cancel_handle_signal(const siginfo_t *info, const ucontext_t *context) {
  if ((info->si_code != SI_QUEUE && info->si_code != SI_TIMER) ||
      info->si_value.sival_ptr != &signal_mark)
    return false;
  if (!own_handle || !own_handle->asynchronous_tid) return true;
  const bool safe = is_enabled() && may_unwind_from((const void *)context_pc(context));
  if (safe && is_due()) act_at(AT_NO_POINT);
  signal_again_soon();
  return true;
}

/* Becoming cancellable at any instruction is a point too. */
static void publish_type(void) {
  if (!own_handle) return;
  const bool anywhere = cancellation.asynchronous && !cancellation.disabled;
  if (!anywhere && !own_handle->asynchronous_tid) return;
  if (anywhere) signals_catch_for_runtime(CANCEL_SIGNAL);
  /* Pairs with `request`, which sets the flag and then looks at this. */
  store_ordered(&own_handle->asynchronous_tid, anywhere ? (int32_t)SYSCALL(SYS_gettid) : 0);
  if (!anywhere) return;
  cancel_point();
  if (is_requested()) signal_again_soon();
}

void cancel_retire(void) {
  cancellation.disabled = true;
  publish_type();
  shut_window();
  if (cancellation.has_timer) SYSCALL(SYS_timer_delete, cancellation.timer);
  cancellation.has_timer = false;
}

EXPORT int pthread_setcancelstate(int state, int *old) {
  FORWARD_UNLESS(own_handle, pthread_setcancelstate, state, old);
  if (state != PTHREAD_CANCEL_ENABLE && state != PTHREAD_CANCEL_DISABLE) return EINVAL;
  if (old) *old = cancellation.disabled ? PTHREAD_CANCEL_DISABLE : PTHREAD_CANCEL_ENABLE;
  cancellation.disabled = state == PTHREAD_CANCEL_DISABLE;
  publish_type();
  return 0;
}

EXPORT int pthread_setcanceltype(int type, int *old) {
  FORWARD_UNLESS(own_handle, pthread_setcanceltype, type, old);
  if (type != PTHREAD_CANCEL_DEFERRED && type != PTHREAD_CANCEL_ASYNCHRONOUS) return EINVAL;
  if (old) *old = cancellation.asynchronous ? PTHREAD_CANCEL_ASYNCHRONOUS : PTHREAD_CANCEL_DEFERRED;
  cancellation.asynchronous = type == PTHREAD_CANCEL_ASYNCHRONOUS;
  publish_type();
  return 0;
}

EXPORT void pthread_testcancel(void) {
  if (!runtime_takes_over() || !own_handle) REAL(pthread_testcancel)();
  serial_yield(); /* a loop may wait for its cancellation with nothing else */
  cancel_point();
}

/* The caller holds the target's object, which keeps the thread from ending. */
static void request(struct handle *target) {
  store_ordered(&target->cancel_requested, true);
  const int32_t tid = load_ordered(&target->asynchronous_tid);
  if (tid && target != own_handle) send_signal(tid);
  if (target->thread && runtime.mode & MODE_FOLLOW) return; /* it knows where to act */

  uint32_t window = WINDOW_OPEN;
  if (compare_exchange(&target->cancel_window, &window, WINDOW_BROKEN)) {
    struct thread *self = thread_mute();
    REAL(pthread_cancel)(target->id);
    thread_unmute(self);
    if (target->thread) serial_interrupt(target->number, OUTCOME_CANCELLED);
  }
  uint32_t *state = load_ordered(&target->state);
  if (state && sleep_rouse(state)) futex_wake(state, 1);
}

EXPORT int pthread_cancel(pthread_t id) {
  struct handle *target = handle_find(id);
  FORWARD_UNLESS(target, pthread_cancel, id);
  struct step step = {.kind = EVENT_CANCEL, .object = &target->object, .value = target->number};
  seam_begin(&step);
  if (!target->ended && !target->cancel_requested) request(target);
  seam_end(&step, ACCESS_WRITE);
  if (target == own_handle && cancellation.asynchronous) cancel_point();
  return 0;
}
