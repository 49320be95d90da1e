/* One read or write, in the form that all the calls for those come down to. Results here are a
 * count of bytes or -errno. */
#ifndef LIBRR_INTERCEPT_INPUT_TRANSFER_H
#define LIBRR_INTERCEPT_INPUT_TRANSFER_H

#include <sys/socket.h>
#include <sys/uio.h>

#include "intercept/input/descriptor.h"

struct transfer {
  int descriptor;
  const struct iovec *parts;
  size_t count;
  struct msghdr *message; /* for the calls on sockets; its parts are not used */
  int flags;              /* MSG_ constants, with a message */
  bool positioned;
  off_t offset;
};

#define TRANSFER_OF(number, bytes, size, ...)                          \
  (&(struct transfer){.descriptor = (number),                          \
                      .parts = &(struct iovec){(void *)(bytes), size}, \
                      .count = 1,                                      \
                      __VA_ARGS__})

/* As the program's call: recorded, replayed or ordered as its descriptor demands. */
int64_t transfer_read(const struct transfer *transfer);
int64_t transfer_write(const struct transfer *transfer);

/* Just the system call. */
int64_t transfer_read_live(const struct transfer *transfer);
int64_t transfer_write_live(const struct transfer *transfer);

uint64_t transfer_size(const struct transfer *transfer);

/* The start of the bytes from `from` up to `to`: all of them if they are the whole, else at least
 * one. The result may point to `part`. */
struct transfer transfer_slice(const struct transfer *transfer, uint64_t from, uint64_t to,
                               struct iovec *part);

/* Makes a read's result and bytes an input. A replay ignores `result`, and gives the recorded. */
int64_t transfer_as_input(const struct transfer *transfer, int64_t result);

#endif
