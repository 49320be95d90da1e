#include "intercept/input/blocking.h"

#include <fcntl.h>
#include <sys/socket.h>

#include "intercept/input/clock.h"
#include "intercept/signal/signals.h"
#include "runtime/ending.h"
#include "runtime/serial/serial.h"

bool blocking_make_way(struct pollfd *descriptors, nfds_t count, const struct timespec *timeout) {
  if (!serial_is_on()) return false;
  const struct deadline deadline = timeout ? clock_after(timeout) : (struct deadline){0};
  CANCELLABLE_DO(serial_poll(descriptors, count, timeout ? &deadline : NULL));
  return true;
}

/* A handler with SA_RESTART interrupts poll, but not the read that poll stands in for. */
static bool handlers_restart(void) {
  const uint64_t possible = signals_handled() & ~signals_mask(SIG_BLOCK, 0);
  for (int signal = 1; signal < NSIG; signal++) {
    struct sigaction action;
    if (possible & signal_bit(signal) && !ending_is_crash_signal(signal) &&
        sigaction(signal, NULL, &action) == 0 && !(action.sa_flags & SA_RESTART))
      return false;
  }
  return true;
}

static const struct timespec *timeout_of(int descriptor, short events, struct timespec *timeout) {
  struct timeval setting = {0};
  SYSCALL(SYS_getsockopt, descriptor, SOL_SOCKET, events == POLLIN ? SO_RCVTIMEO : SO_SNDTIMEO,
          &setting, &(socklen_t){sizeof setting});
  *timeout = (struct timespec){setting.tv_sec, setting.tv_usec * (long)MICROSECOND};
  return timeout->tv_sec || timeout->tv_nsec ? timeout : NULL;
}

int blocking_await(int descriptor, short events) {
  const int error = errno;
  struct pollfd wanted = {.fd = descriptor, .events = events};
  struct timespec room;
  const struct timespec *const timeout = timeout_of(descriptor, events, &room);
  const bool waited = blocking_make_way(&wanted, 1, timeout);
  if (input_is_replayed()) return 0;
  int ready = 0;
  if (waited) {
    ready = wanted.revents || !timeout;
  } else {
    do ready = CANCELLABLE(REAL(ppoll)(&wanted, 1, timeout, NULL));
    while (ready < 0 && errno == EINTR && handlers_restart());
  }
  const int result = ready < 0 ? -errno : (ready ? 0 : -EAGAIN);
  errno = error;
  return result;
}

bool blocking_linger(int descriptor, short events, int64_t nanoseconds) {
  struct pollfd wanted = {.fd = descriptor, .events = events};
  struct timespec left = to_timespec((uint64_t)nanoseconds); /* the kernel counts it down */
  long ready = 0;
  do ready = SYSCALL(SYS_ppoll, &wanted, 1, nanoseconds < 0 ? NULL : &left, NULL);
  while (ready == -EINTR);
  return ready > 0;
}

bool descriptor_blocks(int descriptor) {
  return !(SYSCALL(SYS_fcntl, descriptor, F_GETFL) & O_NONBLOCK);
}
