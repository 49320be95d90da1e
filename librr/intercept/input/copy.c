/* The calls that move bytes between two descriptors inside the kernel, where we would not see them.
 * Unless both are plain files or sockets, they become a read and a write. */
#include <fcntl.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "intercept/input/blocking.h"
#include "intercept/input/transfer.h"
#include "runtime/pool.h"

enum { CHUNK_BYTES = 64 * 1024 };

static struct pool chunks = POOL_OF(uint8_t[CHUNK_BYTES]);

static bool is_watched(int descriptor) {
  if (!descriptors_are_tracked() || !local.thread) return false;
  HELD(description) = descriptor_get(descriptor);
  return description->kind == DESCRIPTOR_OUTSIDE || description->kind == DESCRIPTOR_PIPE;
}

static void give_back(uint8_t *const *chunk) {
  pool_give(&chunks, *chunk);
}

static ssize_t copy(int from, off_t *from_offset, int to, off_t *to_offset, size_t size) {
  __attribute__((cleanup(give_back))) uint8_t *const chunk = pool_take(&chunks);
  const int64_t length =
      transfer_read(TRANSFER_OF(from, chunk, smaller(size, CHUNK_BYTES), .positioned = from_offset,
                                .offset = from_offset ? *from_offset : 0));
  for (int64_t done = 0; done < length;) {
    const int64_t written =
        transfer_write(TRANSFER_OF(to, chunk + done, (size_t)(length - done),
                                   .positioned = to_offset, .offset = to_offset ? *to_offset : 0));
    if (written == -EAGAIN) blocking_await(to, POLLOUT); /* the bytes cannot be put back */
    if (written == -EAGAIN || written == -EINTR) continue;
    if (written < 0) return done ? done : with_errno(written);
    done += written;
    if (from_offset) *from_offset += written;
    if (to_offset) *to_offset += written;
  }
  return with_errno(length);
}

EXPORT ssize_t sendfile(int to, int from, off_t *offset, size_t size) {
  FORWARD_UNLESS(is_watched(from) || is_watched(to), sendfile, to, from, offset, size);
  return copy(from, offset, to, NULL, size);
}
ALSO_NAMED(sendfile64, sendfile);

EXPORT ssize_t splice(int from, off_t *from_offset, int to, off_t *to_offset, size_t size,
                      unsigned flags) {
  FORWARD_UNLESS(is_watched(from) || is_watched(to), splice, from, from_offset, to, to_offset, size,
                 flags);
  return copy(from, from_offset, to, to_offset, size);
}

EXPORT ssize_t copy_file_range(int from, off_t *from_offset, int to, off_t *to_offset, size_t size,
                               unsigned flags) {
  FORWARD_UNLESS(is_watched(from) || is_watched(to), copy_file_range, from, from_offset, to,
                 to_offset, size, flags);
  return copy(from, from_offset, to, to_offset, size);
}
