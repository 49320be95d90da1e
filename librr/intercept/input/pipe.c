#include "intercept/input/pipe.h"

#include <fcntl.h>

#include "intercept/input/blocking.h"
#include "intercept/output/sigpipe.h"
#include "intercept/signal/signals.h"
#include "runtime/observe/observe.h"

/* The detail in the event's value; part of the trace format. */
enum use { USE_READ, USE_READ_INPUT, USE_WRITE, USE_CLOSE, USE_POLL };

enum { WILL_WAIT = -ERESTART }; /* the result of an attempt that a wait follows */

/* How long a replay waits for a child that has printed less than it did in the recording. */
#define FOR_FIRST_BYTE ((int64_t)(5 * SECOND))
#define FOR_MORE_BYTES ((int64_t)(100 * MILLISECOND))

struct description *pipe_new_end(struct description *hub, uint32_t traits) {
  struct description *end = description_new(DESCRIPTOR_PIPE, TRACK_NAMELESS, traits);
  end->hub = hub ? description_share(hub) : description_new(DESCRIPTOR_PIPE, TRACK_NAMELESS, 0);
  return end;
}

static uint64_t *own_bytes(struct description *end, short direction) {
  const bool second = end->traits & TRAIT_SECOND_END;
  return &end->hub->own_bytes[end->traits & TRAIT_SOCKET_PAIR && second == (direction == POLLIN)];
}

/* What a transfer adds to the pipe or takes from it. */
static uint64_t amount(const struct description *end, const struct transfer *transfer,
                       int64_t result) {
  uint64_t count = result > 0 ? (uint64_t)result : 0;
  if (count && end->traits & TRAIT_COUNTER && transfer->parts->iov_len >= sizeof count)
    memcpy(&count, transfer->parts->iov_base, sizeof count);
  return count;
}

static int64_t attempt_on_socket(const struct transfer *transfer, short direction) {
  struct transfer hasty = *transfer;
  struct msghdr plain = {0};
  if (!hasty.message) hasty.message = &plain;
  hasty.flags =
      (hasty.flags | MSG_DONTWAIT | (direction == POLLOUT ? MSG_NOSIGNAL : 0)) & ~MSG_WAITALL;
  return direction == POLLIN ? transfer_read_live(&hasty) : transfer_write_live(&hasty);
}

/* Older kernels, and named pipes, know no RWF_NOWAIT. A pipe that polls as writable has room for
 * PIPE_BUF bytes. */
static int64_t attempt_after_poll(const struct transfer *transfer, short direction) {
  const bool blocks = descriptor_blocks(transfer->descriptor);
  const long mode = SYSCALL(SYS_fcntl, transfer->descriptor, F_GETFL) & O_ACCMODE;
  const bool refused = mode == (direction == POLLIN ? O_WRONLY : O_RDONLY);
  if (blocks && !refused && !blocking_linger(transfer->descriptor, direction, 0)) return -EAGAIN;
  if (direction == POLLIN) return transfer_read_live(transfer);
  struct iovec part;
  const struct transfer slice = transfer_slice(transfer, 0, blocks ? PIPE_BUF : UINT64_MAX, &part);
  return transfer_write_live(&slice);
}

static int64_t attempt(const struct description *end, const struct transfer *transfer,
                       short direction) {
  if (end->traits & TRAIT_SOCKET_PAIR) return attempt_on_socket(transfer, direction);
  if (transfer->message) return -ENOTSOCK;
  const long result =
      SYSCALL(direction == POLLIN ? SYS_preadv2 : SYS_pwritev2, transfer->descriptor,
              transfer->parts, transfer->count, -1, -1, RWF_NOWAIT);
  return result == -EOPNOTSUPP || result == -ENOSYS ? attempt_after_poll(transfer, direction)
                                                    : result;
}

static int64_t attempt_or_wait(const struct description *end, const struct transfer *transfer,
                               short direction) {
  const int64_t result = attempt(end, transfer, direction);
  const bool waits = result == -EAGAIN && !(transfer->flags & MSG_DONTWAIT) &&
                     descriptor_blocks(transfer->descriptor);
  return waits ? WILL_WAIT : result;
}

static const struct event *begin(struct description *end, struct step *step, enum use use) {
  *step = (struct step){
      .kind = EVENT_PIPE, .object = &end->hub->object, .value = source_value(0, use, 0)};
  seam_begin(step);
  return seam_recorded();
}

static void finish(struct step *step, enum use use, int64_t result) {
  step->value = source_value(0, use, (int32_t)result);
  if (observe_is_on() && result >= 0)
    (use == USE_WRITE ? observe_release : observe_acquire)((uintptr_t)step->object);
  seam_end(step, result < 0 ? ACCESS_READ : ACCESS_WRITE);
}

/* Takes as many bytes as the recording did, if they come, and waits as it did for an end. */
static void drain(struct description *end, const struct transfer *transfer, int64_t recorded) {
  const uint64_t room = transfer_size(transfer);
  const uint64_t wanted = recorded ? smaller((uint64_t)recorded, room) : UINT64_MAX;
  uint8_t surplus[1024];
  for (uint64_t done = 0; done < wanted && room;) {
    struct iovec part = {surplus, sizeof surplus};
    const struct transfer slice = recorded
                                      ? transfer_slice(transfer, done, wanted, &part)
                                      : (struct transfer){transfer->descriptor, &part, .count = 1};
    int64_t patience = done ? FOR_MORE_BYTES : FOR_FIRST_BYTE;
    if (!recorded) patience = -1;
    if (!has_met_gap(GAP_CHILD_PROCESS) || (recorded && load_relaxed(&end->hub->silent)))
      patience = 0;
    if (!blocking_linger(transfer->descriptor, POLLIN, patience)) {
      if (!done) store_relaxed(&end->hub->silent, true);
      return;
    }
    const int64_t taken = attempt(end, &slice, POLLIN);
    if (taken <= 0 || transfer->flags & MSG_PEEK) return;
    done += (uint64_t)taken;
  }
}

static enum use account_for_read(struct description *end, const struct transfer *transfer,
                                 int64_t result) {
  uint64_t *own = own_bytes(end, POLLIN);
  const uint64_t taken = amount(end, transfer, result);
  if (result < 0) return USE_READ;
  /* A child may hold the other end, and close it at a time of its own. */
  if (taken > *own || (result == 0 && has_met_gap(GAP_CHILD_PROCESS)))
    store_relaxed(&end->hub->mixed, true);
  if (load_relaxed(&end->hub->mixed)) return USE_READ_INPUT;
  if (!(transfer->flags & MSG_PEEK)) *own -= taken;
  return USE_READ;
}

/* `interruption` is how the wait before this attempt failed, or 0. */
static int64_t read_once(struct description *end, const struct transfer *transfer,
                         int interruption) {
  struct step step;
  const struct event *recorded = begin(end, &step, USE_READ);
  enum use use = USE_READ;
  int64_t result = interruption;
  if (recorded) {
    result = source_result(recorded->value);
    if (source_question(recorded->value) == source_value(0, USE_READ_INPUT, 0)) {
      use = USE_READ_INPUT;
    } else if (result > 0) {
      result = attempt(end, transfer, POLLIN);
    }
  } else {
    if (!interruption) result = attempt_or_wait(end, transfer, POLLIN);
    use = account_for_read(end, transfer, result);
  }
  finish(&step, use, result);
  if (use == USE_READ) return result;
  if (recorded) drain(end, transfer, result);
  return transfer_as_input(transfer, result);
}

/* The room in the pipe depends on how its bytes were packed and on a child's pace, so a replay may
 * have to wait for what the recording wrote at once. It holds the hub meanwhile, which keeps our
 * own readers out; hence it makes the pipe larger first. */
static void repeat_write(const struct description *end, const struct transfer *transfer,
                         uint64_t size) {
  const sigset_t mask = sigpipe_hold();
  bool broken = false;
  for (uint64_t done = 0; !broken;) {
    struct iovec part;
    const struct transfer slice = transfer_slice(transfer, done, size, &part);
    const int64_t written = attempt(end, &slice, POLLOUT);
    if (written >= 0 && (done += (uint64_t)written) >= size) break;
    broken = written < 0 && written != -EAGAIN;
    if (written != -EAGAIN) continue;
    const long capacity = SYSCALL(SYS_fcntl, transfer->descriptor, F_GETPIPE_SZ);
    if (capacity > 0 && capacity < 1 << 20)
      SYSCALL(SYS_fcntl, transfer->descriptor, F_SETPIPE_SZ, 2 * capacity);
    blocking_linger(transfer->descriptor, POLLOUT, -1);
  }
  sigpipe_release(&mask, broken);
}

static int64_t write_once(struct description *end, const struct transfer *transfer,
                          int interruption) {
  struct step step;
  const struct event *recorded = begin(end, &step, USE_WRITE);
  int64_t result = interruption;
  if (recorded) {
    result = source_result(recorded->value);
    if (result > (int64_t)transfer_size(transfer)) result = (int64_t)transfer_size(transfer);
    if (result > 0 || !transfer_size(transfer)) repeat_write(end, transfer, (uint64_t)result);
  } else if (!interruption) {
    result = attempt_or_wait(end, transfer, POLLOUT);
  }
  *own_bytes(end, POLLOUT) += amount(end, transfer, result);
  finish(&step, USE_WRITE, result);
  const bool was_signalled = !recorded && !(end->traits & TRAIT_SOCKET_PAIR);
  if (result == -EPIPE && !was_signalled && !(transfer->flags & MSG_NOSIGNAL)) sigpipe_raise();
  return result;
}

/* Makes attempts until one has a result; with `whole`, until all bytes are done or one fails. */
static int64_t persist(struct description *end, const struct transfer *transfer, short direction,
                       bool whole) {
  const uint64_t size = transfer_size(transfer);
  struct transfer rest = *transfer;
  struct iovec part;
  uint64_t done = 0;
  bool waited = false;
  for (int interruption = 0;;) {
    const int64_t result = direction == POLLIN ? read_once(end, &rest, interruption)
                                               : write_once(end, &rest, interruption);
    if (result == -EINTR) signals_await_handler();
    if (result == WILL_WAIT) {
      cancel_point();
      interruption = blocking_await(transfer->descriptor, direction);
      waited = true;
      continue;
    }
    /* A blocked read outlives the closing of its own descriptor, and then sees the end. */
    if (result == -EBADF && waited && direction == POLLIN) return (int64_t)done;
    if (result <= 0) return done ? (int64_t)done : result;
    done += (uint64_t)result;
    if (!whole || done >= size) return (int64_t)done;
    rest = transfer_slice(transfer, done, size, &part);
    rest.message = NULL; /* its control data went with the first bytes */
  }
}

static bool is_a_stream(int socket) {
  int type = 0;
  SYSCALL(SYS_getsockopt, socket, SOL_SOCKET, SO_TYPE, &type, &(socklen_t){sizeof type});
  return type == SOCK_STREAM;
}

int64_t pipe_read(struct description *end, const struct transfer *transfer) {
  const bool wants_all = (transfer->flags & (MSG_WAITALL | MSG_PEEK)) == MSG_WAITALL;
  return persist(end, transfer, POLLIN, wants_all && is_a_stream(transfer->descriptor));
}

int64_t pipe_write(struct description *end, const struct transfer *transfer) {
  return persist(end, transfer, POLLOUT, !(end->traits & TRAIT_COUNTER));
}

void pipe_begin_closing(struct description *end, struct step *step) {
  begin(end, step, USE_CLOSE);
  if (observe_is_on()) observe_release((uintptr_t)step->object);
}

void pipe_note_ready(struct description *end) {
  struct step step;
  begin(end, &step, USE_POLL);
  if (observe_is_on()) observe_acquire((uintptr_t)step.object);
  seam_end(&step, ACCESS_READ);
}
