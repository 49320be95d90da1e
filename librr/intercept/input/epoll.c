/* The data that epoll hands back is often a pointer, which need not be the same in a replay. So the
 * trace names a watch by its place in the order of the changes, and each run has its own data. */
#include "intercept/input/epoll.h"

#include <sys/epoll.h>

#include "intercept/input/blocking.h"
#include "intercept/input/descriptor.h"
#include "intercept/input/poll.h"
#include "intercept/signal/signals.h"
#include "runtime/observe/observe.h"
#include "runtime/pool.h"

enum { BATCH = 64 }; /* a wait may always return fewer than there is room for */

struct watch {
  struct watch *next;
  int descriptor;
  uint32_t serial;
  uint64_t data;
};

/* In the payload; part of the trace format. */
struct report {
  uint32_t events;
  uint32_t serial; /* 0 if the watch was gone by the time of the event */
  uint64_t data;
};

static struct pool watches = POOL_OF(struct watch);

void watches_free(struct watch *first) {
  for (struct watch *next = NULL; first; first = next) {
    next = first->next;
    pool_give(&watches, first);
  }
}

static void change_watch(struct description *epoll, int descriptor,
                         const struct epoll_event *event) {
  struct watch **link = &epoll->watches;
  while (*link && (*link)->descriptor != descriptor) link = &(*link)->next;
  struct watch *watch = *link;
  if (watch) *link = watch->next;
  if (!event) {
    if (watch) pool_give(&watches, watch);
    return;
  }
  if (!watch) watch = pool_take(&watches);
  *watch = (struct watch){epoll->watches, descriptor, ++epoll->watches_made, event->data.u64};
  epoll->watches = watch;
}

EXPORT int epoll_ctl(int number, int operation, int descriptor, struct epoll_event *event) {
  FORWARD_UNLESS(descriptors_are_tracked() && local.thread, epoll_ctl, number, operation,
                 descriptor, event);
  HELD(epoll) = descriptor_get(number);
  struct step step = {.kind = EVENT_PIPE, .object = &epoll->object};
  seam_begin(&step);
  long result = SYSCALL(SYS_epoll_ctl, number, operation, descriptor, event);
  if (seam_recorded()) result = source_result(seam_recorded()->value); /* stdin may be a file now */
  if (result == 0) change_watch(epoll, descriptor, operation == EPOLL_CTL_DEL ? NULL : event);
  if (observe_is_on()) observe_release((uintptr_t)step.object);
  step.value = source_value(0, 0, (int32_t)result);
  seam_end(&step, ACCESS_WRITE);
  return (int)with_errno(result);
}

static const struct watch *watch_of(const struct description *epoll, const struct report *report) {
  const struct watch *watch = epoll->watches;
  const bool by_serial = input_is_replayed();
  while (watch && (by_serial ? watch->serial != report->serial : watch->data != report->data))
    watch = watch->next;
  return watch;
}

/* One event, which comes after the changes that it reflects. Fills in `descriptors`. */
static int report_all(struct description *epoll, struct epoll_event *events, int room, int result,
                      int descriptors[BATCH]) {
  struct report reports[BATCH];
  struct step step = {
      .kind = EVENT_INPUT, .object = &epoll->object, .value = source_value(SOURCE_POLL, 0, 0)};
  seam_begin(&step);
  const struct event *recorded = seam_recorded();
  if (recorded)
    result = source_result(recorded->value) < room ? source_result(recorded->value) : room;
  step.payload = reports;
  step.payload_size = result > 0 ? (uint64_t)result * sizeof *reports : 0;
  if (recorded) seam_read_payload(reports, step.payload_size);
  for (int i = 0; i < result; i++) {
    if (!recorded) reports[i] = (struct report){events[i].events, 0, events[i].data.u64};
    const struct watch *watch = watch_of(epoll, &reports[i]);
    if (watch) reports[i] = (struct report){reports[i].events, watch->serial, watch->data};
    events[i] = (struct epoll_event){reports[i].events, {.u64 = reports[i].data}};
    descriptors[i] = watch ? watch->descriptor : -1;
  }
  if (observe_is_on()) observe_acquire((uintptr_t)step.object);
  step.value = source_value(SOURCE_POLL, 0, result);
  seam_end(&step, ACCESS_READ);
  return result;
}

static int milliseconds_of(const struct timespec *timeout) {
  if (!timeout) return -1;
  const uint64_t seconds = smaller((uint64_t)timeout->tv_sec, INT_MAX);
  return (int)smaller(
      (seconds * SECOND + (uint64_t)timeout->tv_nsec + MILLISECOND - 1) / MILLISECOND, INT_MAX);
}

static int await(int number, struct epoll_event *events, int room, const struct timespec *timeout,
                 const sigset_t *mask) {
  cancel_point();
  HELD(epoll) = descriptor_get(number);
  if (room > BATCH) room = BATCH;
  const bool waited = blocking_make_way(&(struct pollfd){number, POLLIN, 0}, 1, timeout);
  if (poll_replay_timeout(timeout)) return 0;
  int result = 0;
  if (!input_is_replayed()) {
    const int milliseconds = waited ? 0 : milliseconds_of(timeout);
    result =
        (int)or_errno(CANCELLABLE(REAL(epoll_pwait)(number, events, room, milliseconds, mask)));
    if (poll_record_timeout(result)) return 0;
  }
  int descriptors[BATCH];
  result = report_all(epoll, events, room, result, descriptors);
  if (result == -EINTR) signals_await_handler();
  for (int i = 0; i < result; i++) poll_note_ready(descriptors[i], (short)events[i].events);
  return (int)with_errno(result);
}

EXPORT int epoll_pwait2(int number, struct epoll_event *events, int room,
                        const struct timespec *timeout, const sigset_t *mask) {
  FORWARD_UNLESS(descriptors_are_tracked() && local.thread, epoll_pwait2, number, events, room,
                 timeout, mask);
  return await(number, events, room, timeout, mask);
}

EXPORT int epoll_pwait(int number, struct epoll_event *events, int room, int milliseconds,
                       const sigset_t *mask) {
  FORWARD_UNLESS(descriptors_are_tracked() && local.thread, epoll_pwait, number, events, room,
                 milliseconds, mask);
  struct timespec timeout;
  return await(number, events, room, poll_timeout(milliseconds, &timeout), mask);
}

EXPORT int epoll_wait(int number, struct epoll_event *events, int room, int milliseconds) {
  return epoll_pwait(number, events, room, milliseconds, NULL);
}
