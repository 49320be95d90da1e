#include "intercept/input/transfer.h"

static struct msghdr message_of(const struct transfer *transfer) {
  struct msghdr message = *transfer->message;
  message.msg_iov = (struct iovec *)transfer->parts;
  message.msg_iovlen = transfer->count;
  return message;
}

static int64_t keeping_errno(ssize_t result, int before) {
  const int64_t outcome = or_errno(result);
  errno = before;
  return outcome;
}

static ssize_t receive(const struct transfer *transfer) {
  struct msghdr message = message_of(transfer);
  const ssize_t result = REAL(recvmsg)(transfer->descriptor, &message, transfer->flags);
  if (result < 0) return result;
  transfer->message->msg_namelen = message.msg_namelen;
  transfer->message->msg_controllen = message.msg_controllen;
  transfer->message->msg_flags = message.msg_flags;
  return result;
}

int64_t transfer_read_live(const struct transfer *transfer) {
  const int before = errno, descriptor = transfer->descriptor, count = (int)transfer->count;
  const struct iovec *parts = transfer->parts;
  if (transfer->message) return keeping_errno(receive(transfer), before);
  if (transfer->positioned)
    return keeping_errno(REAL(preadv)(descriptor, parts, count, transfer->offset), before);
  return keeping_errno(count == 1 ? REAL(read)(descriptor, parts->iov_base, parts->iov_len)
                                  : REAL(readv)(descriptor, parts, count),
                       before);
}

int64_t transfer_write_live(const struct transfer *transfer) {
  const int before = errno, descriptor = transfer->descriptor, count = (int)transfer->count;
  const struct iovec *parts = transfer->parts;
  if (transfer->message) {
    const struct msghdr message = message_of(transfer);
    return keeping_errno(REAL(sendmsg)(descriptor, &message, transfer->flags), before);
  }
  if (transfer->positioned)
    return keeping_errno(REAL(pwritev)(descriptor, parts, count, transfer->offset), before);
  return keeping_errno(count == 1 ? REAL(write)(descriptor, parts->iov_base, parts->iov_len)
                                  : REAL(writev)(descriptor, parts, count),
                       before);
}

uint64_t transfer_size(const struct transfer *transfer) {
  uint64_t size = 0;
  for (size_t i = 0; i < transfer->count; i++) size += transfer->parts[i].iov_len;
  return size;
}

struct transfer transfer_slice(const struct transfer *transfer, uint64_t from, uint64_t to,
                               struct iovec *part) {
  struct transfer slice = *transfer;
  if (from == 0 && to >= transfer_size(transfer)) return slice;
  const struct iovec *whole = transfer->parts;
  uint64_t skipped = from;
  for (; skipped >= whole->iov_len; whole++) skipped -= whole->iov_len;
  *part = (struct iovec){(uint8_t *)whole->iov_base + skipped,
                         smaller(whole->iov_len - skipped, to - from)};
  slice.parts = part;
  slice.count = 1;
  slice.offset += (off_t)from;
  return slice;
}

/* An event for each part that got bytes, all with the result of the whole. */
int64_t transfer_as_input(const struct transfer *transfer, int64_t result) {
  int64_t done = 0;
  size_t index = 0;
  do {
    const struct iovec part = transfer->count ? transfer->parts[index] : (struct iovec){0};
    struct input input = {SOURCE_READ, .data = part.iov_base, .size = part.iov_len};
    if (!input_replay(&input)) {
      input.size = result < 0 ? 0 : smaller(input.size, (uint64_t)(result - done));
      input_record(&input, result);
    }
    result = input.result;
    done += (int64_t)input.size;
  } while (done < result && ++index < transfer->count);
  return result;
}
