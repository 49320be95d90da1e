#include "intercept/kernel/use.h"

#include "intercept/cancel.h"
#include "intercept/signal/signals.h"
#include "runtime/observe/observe.h"

enum { WILL_WAIT = -ERESTART, UNTRIED = INT32_MIN };

static bool is_queue(const struct use *use) {
  return use->kind == USE_TO_SEND || use->kind == USE_TO_RECEIVE;
}

/* A lock may be given up by closing its file, which is not in this order. So it may not be free
 * yet, but nothing that frees it waits for a later use. A wait for semaphores may have been over
 * long before its event, so it is worth repeating only if another process can be what it waits for.
 */
static void repeat(const struct use *use) {
  const bool waits = use->kind == USE_OF_LOCK ||
                     (use->kind == USE_OF_SEMAPHORES && runtime.channel->io.recorded_gaps);
  while (use->call(use, waits ? MANNER_PATIENT : MANNER_HASTY) == -EINTR) continue;
}

static int64_t make_event(const struct use *use, int64_t result) {
  struct step step = {.kind = EVENT_KERNEL,
                      .object = object_builtin(BUILTIN_KERNEL),
                      .value = source_value(0, use->kind, 0)};
  seam_begin(&step);
  if (seam_recorded()) {
    result = source_result(seam_recorded()->value);
    if (result >= 0) repeat(use);
    if ((result == WILL_WAIT || result == -EAGAIN) && use->has_failed) use->has_failed(use);
  } else if (result == UNTRIED) {
    result = use->call(use, MANNER_HASTY);
    if (result == -EAGAIN && use->may_wait) result = WILL_WAIT;
  }
  if (observe_is_on()) {
    observe_acquire((uintptr_t)step.object);
    observe_release((uintptr_t)step.object);
  }
  step.value = source_value(0, use->kind, (int32_t)result);
  seam_end(&step, ACCESS_WRITE);
  return result;
}

static int64_t call_as_asked(const struct use *use) {
  return use->is_cancellation_point ? CANCELLABLE(use->call(use, MANNER_AS_ASKED))
                                    : use->call(use, MANNER_AS_ASKED);
}

/* A queue that can be polled stays in the scheduler's hands, and in virtual time. */
static int64_t wait_serially(const struct use *use) {
  struct pollfd queue = {use->descriptor, use->kind == USE_TO_SEND ? POLLOUT : POLLIN, 0};
  const struct deadline *deadline =
      use->until ? &(struct deadline){CLOCK_REALTIME, *use->until} : NULL;
  return CANCELLABLE(serial_poll(&queue, 1, deadline)) == OUTCOME_TIMED_OUT ? -ETIMEDOUT : UNTRIED;
}

static int64_t wait(const struct use *use) {
  if (use->is_cancellation_point) cancel_point();
  if (serial_is_on() && is_queue(use) && !use->is_system_v) return wait_serially(use);
  serial_go_away();
  const int64_t result = input_is_replayed() ? 0 : call_as_asked(use);
  serial_come_back();
  return result;
}

int64_t use_make(const struct use *use) {
  const int error = errno;
  if (use->is_cancellation_point) cancel_point();
  if (!runtime_takes_over() || !edition_has(EDITION_SECOND)) return with_errno(call_as_asked(use));
  int64_t result = make_event(use, UNTRIED);
  while (result == WILL_WAIT) result = make_event(use, wait(use));
  if (result == -EINTR) signals_await_handler();
  if (result >= 0 && use->has_received) use->has_received(use, (size_t)result);
  errno = error;
  return with_errno(result);
}
