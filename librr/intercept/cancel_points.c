/* The calls that may block, and that need a wrapper only because they are cancellation points. */
#include <aio.h>
#include <mqueue.h>
#include <sys/msg.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "intercept/cancel.h"
#include "intercept/input/clock.h"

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
CANCELLATION_POINT(ssize_t, msgrcv, (int queue, void *message, size_t size, long type, int flags),
                   queue, message, size, type, flags)
CANCELLATION_POINT(int, msgsnd, (int queue, const void *message, size_t size, int flags), queue,
                   message, size, flags)
CANCELLATION_POINT(ssize_t, mq_receive,
                   (mqd_t queue, char *message, size_t size, unsigned *priority), queue, message,
                   size, priority)
CANCELLATION_POINT(ssize_t, mq_timedreceive,
                   (mqd_t queue, char *message, size_t size, unsigned *priority,
                    const struct timespec *time),
                   queue, message, size, priority, LIVE_TIME(CLOCK_REALTIME, time))
CANCELLATION_POINT(int, mq_send, (mqd_t queue, const char *message, size_t size, unsigned priority),
                   queue, message, size, priority)
CANCELLATION_POINT(int, mq_timedsend,
                   (mqd_t queue, const char *message, size_t size, unsigned priority,
                    const struct timespec *time),
                   queue, message, size, priority, LIVE_TIME(CLOCK_REALTIME, time))
CANCELLATION_POINT(int, aio_suspend,
                   (const struct aiocb *const requests[], int count,
                    const struct timespec *timeout),
                   requests, count, timeout)
CANCELLATION_POINT(int, lockf, (int file, int command, off_t size), file, command, size)
CANCELLATION_POINT(int, lockf64, (int file, int command, off64_t size), file, command, size)
CANCELLATION_POINT(int, tcdrain, (int terminal), terminal)
CANCELLATION_POINT(int, fsync, (int file), file)
CANCELLATION_POINT(int, fdatasync, (int file), file)
