/* The calls that write to a descriptor. A replay repeats each write, in the recorded order and with
 * the recorded result, whatever the descriptor is this time. */
#include <sys/eventfd.h>
#include <unistd.h>

#include "intercept/input/blocking.h"
#include "intercept/input/pipe.h"
#include "intercept/output/remark.h"
#include "intercept/output/sigpipe.h"
#include "runtime/output.h"

/* One system call. What it writes to stdout goes into the digest. */
static int64_t write_once(const struct description *description, const struct transfer *transfer) {
  if (!(description->traits & TRAIT_STDOUT)) return transfer_write_live(transfer);
  const uint64_t shown = output_begin_write();
  const int64_t result =
      shown ? (int64_t)smaller(shown, transfer_size(transfer)) : transfer_write_live(transfer);
  uint64_t left = result > 0 ? (uint64_t)result : 0;
  for (const struct iovec *part = transfer->parts; left; part++) {
    output_digest(part->iov_base, smaller(left, part->iov_len));
    left -= smaller(left, part->iov_len);
  }
  output_end_write();
  return result;
}

/* Returns `size`, unless the replay's own destination fails. */
static int64_t write_exactly(const struct description *description, const struct transfer *transfer,
                             uint64_t size) {
  struct transfer plain = *transfer;
  for (uint64_t done = 0; done < size;) {
    struct iovec part;
    const struct transfer slice = transfer_slice(&plain, done, size, &part);
    const int64_t written = write_once(description, &slice);
    if (written > 0) {
      done += (uint64_t)written;
    } else if (written == -EAGAIN) {
      blocking_linger(plain.descriptor, POLLOUT, -1);
    } else if (written == -ENOTSOCK || written == -ESPIPE) {
      plain.message = NULL;
      plain.positioned = false;
    } else if (written != -EINTR) {
      return done ? (int64_t)done : written;
    }
  }
  return (int64_t)size;
}

static int64_t write_as_recorded(const struct description *description,
                                 const struct transfer *transfer, int64_t size) {
  int64_t recorded = size;
  if (!remark_is_next(REMARK_SHORT_WRITE, &recorded))
    return write_exactly(description, transfer, (uint64_t)size);
  if (recorded > 0)
    write_exactly(description, transfer, smaller((uint64_t)recorded, (uint64_t)size));
  return remark_make(REMARK_SHORT_WRITE, NULL, 0) < size ? recorded : size;
}

static struct gate *gate_of(struct description *description) {
  static struct gate shared[TRACK_COUNT];
  return description->traits & TRAIT_SHARES_GATE ? &shared[description->track]
                                                 : &description->writing;
}

static int64_t write_in_order(struct description *description, const struct transfer *transfer) {
  const int64_t size = (int64_t)transfer_size(transfer);
  STAY stay = gate_enter((struct stay){gate_of(description), track_object(description->track),
                                       EVENT_OUTPUT, description->traits & TRAIT_STDOUT});
  if (input_is_replayed()) {
    const int64_t result = write_as_recorded(description, transfer, size);
    if (result == -EPIPE && !(transfer->flags & MSG_NOSIGNAL)) sigpipe_raise();
    return result;
  }
  const int64_t result = write_once(description, transfer);
  if (result != size) remark_make(REMARK_SHORT_WRITE, NULL, result);
  return result;
}

int64_t transfer_write(const struct transfer *transfer) {
  if (transfer->count > IOV_MAX) return transfer_write_live(transfer);
  if (local.thread) cancel_point();
  HELD(description) = descriptor_get(transfer->descriptor);
  const enum descriptor_kind kind = description->kind;
  if (!local.thread) {
    if (kind == DESCRIPTOR_PIPE) store_relaxed(&description->hub->mixed, true);
    return write_once(description, transfer);
  }
  if (kind == DESCRIPTOR_OUTSIDE) return write_in_order(description, transfer);
  if (transfer->positioned) return transfer_write_live(transfer);
  if (kind == DESCRIPTOR_FILE) return write_in_order(description, transfer);
  if (kind == DESCRIPTOR_PIPE) return pipe_write(description, transfer);
  return CANCELLABLE(transfer_write_live(transfer));
}

EXPORT ssize_t write(int descriptor, const void *bytes, size_t size) {
  FORWARD_UNTRACKED(write, descriptor, bytes, size);
  return with_errno(transfer_write(TRANSFER_OF(descriptor, bytes, size)));
}

EXPORT ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset) {
  FORWARD_UNTRACKED(pwrite, descriptor, bytes, size, offset);
  return with_errno(
      transfer_write(TRANSFER_OF(descriptor, bytes, size, .positioned = true, .offset = offset)));
}
ALSO_NAMED(pwrite64, pwrite);

EXPORT ssize_t writev(int descriptor, const struct iovec *parts, int count) {
  FORWARD_UNTRACKED(writev, descriptor, parts, count);
  return with_errno(transfer_write(&(struct transfer){descriptor, parts, .count = (size_t)count}));
}

EXPORT ssize_t pwritev(int descriptor, const struct iovec *parts, int count, off_t offset) {
  FORWARD_UNTRACKED(pwritev, descriptor, parts, count, offset);
  return with_errno(transfer_write(
      &(struct transfer){descriptor, parts, (size_t)count, .positioned = true, .offset = offset}));
}
ALSO_NAMED(pwritev64, pwritev);

EXPORT ssize_t sendmsg(int descriptor, const struct msghdr *message, int flags) {
  FORWARD_UNTRACKED(sendmsg, descriptor, message, flags);
  struct msghdr copy = *message;
  return with_errno(transfer_write(
      &(struct transfer){descriptor, copy.msg_iov, copy.msg_iovlen, &copy, .flags = flags}));
}

EXPORT ssize_t sendto(int descriptor, const void *bytes, size_t size, int flags,
                      __CONST_SOCKADDR_ARG receiver, socklen_t receiver_size) {
  const struct msghdr message = {(void *)receiver.__sockaddr__, receiver_size,
                                 &(struct iovec){(void *)bytes, size}, .msg_iovlen = 1};
  return sendmsg(descriptor, &message, flags);
}

EXPORT ssize_t send(int descriptor, const void *bytes, size_t size, int flags) {
  return sendto(descriptor, bytes, size, flags, (const struct sockaddr *)NULL, 0);
}

EXPORT int eventfd_write(int descriptor, eventfd_t value) {
  return write(descriptor, &value, sizeof value) == sizeof value ? 0 : -1;
}
