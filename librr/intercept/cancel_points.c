/* The calls that may block, and that need a wrapper only because they are cancellation points. */
#include <aio.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "intercept/cancel.h"

#define CANCELLATION_POINT(type, name, parameters, ...) \
  EXPORT type name parameters {                         \
    cancel_point();                                     \
    return CANCELLABLE(REAL(name)(__VA_ARGS__));        \
  }

CANCELLATION_POINT(int, connect, (int socket, __CONST_SOCKADDR_ARG address, socklen_t size), socket,
                   address, size)
CANCELLATION_POINT(int, recvmmsg,
                   (int socket, struct mmsghdr *messages, unsigned count, int flags,
                    struct timespec *timeout),
                   socket, messages, count, flags, timeout)
CANCELLATION_POINT(int, sendmmsg, (int socket, struct mmsghdr *messages, unsigned count, int flags),
                   socket, messages, count, flags)
CANCELLATION_POINT(int, aio_suspend,
                   (const struct aiocb *const requests[], int count,
                    const struct timespec *timeout),
                   requests, count, timeout)
CANCELLATION_POINT(int, lockf, (int file, int command, off_t size), file, command, size)
CANCELLATION_POINT(int, lockf64, (int file, int command, off64_t size), file, command, size)
CANCELLATION_POINT(int, tcdrain, (int terminal), terminal)
CANCELLATION_POINT(int, fsync, (int file), file)
CANCELLATION_POINT(int, fdatasync, (int file), file)
