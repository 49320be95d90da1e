/* The calls that read from a descriptor. */
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "intercept/input/blocking.h"
#include "intercept/input/fingerprint.h"
#include "intercept/input/pipe.h"
#include "intercept/signal/signals.h"
#include "runtime/serial/serial.h"

/* In serial mode, which of two threads gets which bytes is a choice of the schedule. */
static void make_way(const struct transfer *transfer) {
  if (!serial_is_on()) return;
  const bool blocks = !(transfer->flags & MSG_DONTWAIT) && descriptor_blocks(transfer->descriptor);
  blocking_make_way(&(struct pollfd){.fd = transfer->descriptor, .events = POLLIN}, 1,
                    blocks ? NULL : &(struct timespec){0});
}

static int64_t read_outside(const struct transfer *transfer) {
  make_way(transfer);
  if (input_is_replayed()) {
    struct msghdr *message = transfer->message;
    if (message) message->msg_namelen = 0, message->msg_controllen = 0, message->msg_flags = 0;
    return transfer_as_input(transfer, 0);
  }
  const int64_t result = CANCELLABLE(transfer_read_live(transfer));
  return transfer_as_input(transfer, result);
}

static int64_t read_signals(const struct transfer *transfer) {
  const int64_t result = read_outside(transfer);
  const uint64_t size = result > 0 ? smaller((uint64_t)result, transfer->parts->iov_len) : 0;
  struct signalfd_siginfo taken;
  for (uint64_t at = 0; at + sizeof taken <= size; at += sizeof taken) {
    memcpy(&taken, (const uint8_t *)transfer->parts->iov_base + at, sizeof taken);
    signals_note_read((int)taken.ssi_signo);
  }
  return result;
}

/* Threads that share a position in a file each get their bytes by the order of their reads. */
static int64_t read_file(struct description *file, const struct transfer *transfer) {
  if (file->change) fingerprint_note_read(file->change);
  STAY stay = has_had_threads() && !transfer->positioned
                  ? gate_enter((struct stay){&file->reading, &file->object, EVENT_STREAM, false})
                  : (struct stay){0};
  return transfer_read_live(transfer);
}

int64_t transfer_read(const struct transfer *transfer) {
  if (!local.thread || transfer->count > IOV_MAX) return transfer_read_live(transfer);
  cancel_point();
  HELD(description) = descriptor_get(transfer->descriptor);
  if (description->traits & TRAIT_SIGNALS) return read_signals(transfer);
  if (description->kind == DESCRIPTOR_OUTSIDE) return read_outside(transfer);
  if (description->kind == DESCRIPTOR_FILE) return read_file(description, transfer);
  if (transfer->positioned) return transfer_read_live(transfer);
  if (description->kind == DESCRIPTOR_PIPE) return pipe_read(description, transfer);
  make_way(transfer);
  return CANCELLABLE(transfer_read_live(transfer));
}

EXPORT ssize_t read(int descriptor, void *bytes, size_t size) {
  FORWARD_UNTRACKED(read, descriptor, bytes, size);
  return with_errno(transfer_read(TRANSFER_OF(descriptor, bytes, size)));
}

EXPORT ssize_t pread(int descriptor, void *bytes, size_t size, off_t offset) {
  FORWARD_UNTRACKED(pread, descriptor, bytes, size, offset);
  return with_errno(
      transfer_read(TRANSFER_OF(descriptor, bytes, size, .positioned = true, .offset = offset)));
}
ALSO_NAMED(pread64, pread);

EXPORT ssize_t readv(int descriptor, const struct iovec *parts, int count) {
  FORWARD_UNTRACKED(readv, descriptor, parts, count);
  return with_errno(transfer_read(&(struct transfer){descriptor, parts, .count = (size_t)count}));
}

EXPORT ssize_t preadv(int descriptor, const struct iovec *parts, int count, off_t offset) {
  FORWARD_UNTRACKED(preadv, descriptor, parts, count, offset);
  return with_errno(transfer_read(
      &(struct transfer){descriptor, parts, (size_t)count, .positioned = true, .offset = offset}));
}
ALSO_NAMED(preadv64, preadv);

EXPORT ssize_t recvmsg(int descriptor, struct msghdr *message, int flags) {
  FORWARD_UNTRACKED(recvmsg, descriptor, message, flags);
  return with_errno(transfer_read(&(struct transfer){
      descriptor, message->msg_iov, message->msg_iovlen, message, .flags = flags}));
}

EXPORT ssize_t recvfrom(int descriptor, void *bytes, size_t size, int flags, __SOCKADDR_ARG sender,
                        socklen_t *sender_size) {
  struct msghdr message = {sender.__sockaddr__, sender.__sockaddr__ ? *sender_size : 0,
                           &(struct iovec){bytes, size}, .msg_iovlen = 1};
  const ssize_t result = recvmsg(descriptor, &message, flags);
  if (result >= 0 && sender.__sockaddr__) *sender_size = message.msg_namelen;
  return result;
}

EXPORT ssize_t recv(int descriptor, void *bytes, size_t size, int flags) {
  return recvfrom(descriptor, bytes, size, flags, (struct sockaddr *)NULL, NULL);
}

EXPORT int eventfd_read(int descriptor, eventfd_t *value) {
  return read(descriptor, value, sizeof *value) == sizeof *value ? 0 : -1;
}
