#include "intercept/input/poll.h"

#include "intercept/input/blocking.h"
#include "intercept/input/pipe.h"
#include "intercept/input/sleep.h"
#include "runtime/serial/serial.h"

#define FOR_A_SOCKET ((int64_t)(2 * SECOND)) /* whose peer may not be there this time */

enum { BATCH = 64 };

/* In the payload; part of the trace format. */
struct ready {
  uint32_t index, events;
};

void poll_note_ready(int descriptor, short events) {
  HELD(description) = descriptor_find(descriptor);
  if (!description) return;
  if (description->kind == DESCRIPTOR_PIPE) pipe_note_ready(description);
  if (description->kind == DESCRIPTOR_SOCKET && input_is_replayed() &&
      !load_relaxed(&description->silent) && !blocking_linger(descriptor, events, FOR_A_SOCKET))
    store_relaxed(&description->silent, true);
}

/* A serial trace has no need of this, and its next event may be a switch. */
bool poll_replay_timeout(const struct timespec *timeout) {
  if (!input_is_replayed() || serial_is_on() || !timeout) return false;
  const struct event *next = seam_peek(EVENT_INPUT);
  if (next->kind == EVENT_INPUT && source_of(next->value) == SOURCE_POLL) return false;
  INPUT(0, SOURCE_TIMEOUT);
  sleep_again(timeout);
  return true;
}

bool poll_record_timeout(int result) {
  if (result != 0 || serial_is_on()) return false;
  INPUT(0, SOURCE_TIMEOUT);
  return true;
}

const struct timespec *poll_timeout(int milliseconds, struct timespec *room) {
  *room = to_timespec((uint64_t)milliseconds * MILLISECOND);
  return milliseconds < 0 ? NULL : room;
}

static int replay_ready(struct pollfd *descriptors, nfds_t count) {
  for (nfds_t i = 0; i < count; i++) descriptors[i].revents = 0;
  struct ready batch[BATCH];
  for (int64_t done = 0;;) {
    struct input input = {SOURCE_POLL, .data = batch, .size = sizeof batch};
    input_replay(&input);
    for (size_t i = 0; i < input.size / sizeof *batch; i++, done++)
      if (batch[i].index < count) descriptors[batch[i].index].revents = (short)batch[i].events;
    if (done >= input.result || !input.size) return (int)input.result;
  }
}

static void record_ready(const struct pollfd *descriptors, nfds_t count, int result) {
  struct ready batch[BATCH];
  nfds_t index = 0;
  int done = 0;
  do {
    size_t used = 0;
    for (; result > 0 && index < count && used < BATCH; index++)
      if (descriptors[index].revents)
        batch[used++] = (struct ready){(uint32_t)index, (uint16_t)descriptors[index].revents};
    input_record(&(struct input){SOURCE_POLL, .data = batch, .size = used * sizeof *batch}, result);
    done += (int)used;
  } while (done < result && index < count);
}

EXPORT int ppoll(struct pollfd *descriptors, nfds_t count, const struct timespec *timeout,
                 const sigset_t *mask) {
  FORWARD_UNLESS(descriptors_are_tracked() && local.thread, ppoll, descriptors, count, timeout,
                 mask);
  if (!count && timeout && !mask) return nanosleep(timeout, NULL);
  cancel_point();
  static const struct timespec at_once;
  if (blocking_make_way(descriptors, count, timeout)) timeout = &at_once;
  int result = 0;
  if (poll_replay_timeout(timeout)) {
    for (nfds_t i = 0; i < count; i++) descriptors[i].revents = 0;
  } else if (input_is_replayed()) {
    result = replay_ready(descriptors, count);
  } else {
    result = (int)or_errno(CANCELLABLE(REAL(ppoll)(descriptors, count, timeout, mask)));
    if (!poll_record_timeout(result)) record_ready(descriptors, count, result);
  }
  for (nfds_t i = 0; result > 0 && i < count; i++)
    if (descriptors[i].revents) poll_note_ready(descriptors[i].fd, descriptors[i].revents);
  return (int)with_errno(result);
}

EXPORT int poll(struct pollfd *descriptors, nfds_t count, int milliseconds) {
  struct timespec timeout;
  return ppoll(descriptors, count, poll_timeout(milliseconds, &timeout), NULL);
}
