/* select, in terms of poll. */
#include <alloca.h>
#include <poll.h>
#include <sys/select.h>
#include <sys/time.h>

#include "intercept/input/clock.h"
#include "intercept/input/descriptor.h"

enum { SETS = 3 };
enum { TIME_LEFT = 0xfffe }; /* unlike any clock */

static const short asked[SETS] = {POLLIN, POLLOUT, POLLPRI};
static const short answers[SETS] = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI};

static short events_asked(fd_set *const sets[SETS], int descriptor) {
  short events = 0;
  for (int set = 0; set < SETS; set++)
    if (sets[set] && FD_ISSET(descriptor, sets[set])) events = (short)(events | asked[set]);
  return events;
}

static bool is_ready_for(const struct pollfd *polled, int set) {
  return polled->events & asked[set] && polled->revents & answers[set];
}

/* Returns how many bits select would set, or -EBADF. poll also reports a hang-up that select was
 * not asked about; such a descriptor is left out from now on. */
static int count_ready(struct pollfd *polled, nfds_t count) {
  int ready = 0;
  for (nfds_t i = 0; i < count; i++) {
    if (polled[i].revents & POLLNVAL) return -EBADF;
    const int before = ready;
    for (int set = 0; set < SETS; set++) ready += is_ready_for(&polled[i], set);
    if (polled[i].revents && ready == before) polled[i].fd = ~polled[i].fd;
  }
  return ready;
}

static void fill(fd_set *const sets[SETS], const struct pollfd *polled, nfds_t count) {
  for (nfds_t i = 0; i < count; i++) {
    const int descriptor = polled[i].fd < 0 ? ~polled[i].fd : polled[i].fd;
    for (int set = 0; set < SETS; set++)
      if (sets[set] && !is_ready_for(&polled[i], set)) FD_CLR(descriptor, sets[set]);
  }
}

static bool is_ours(int end) {
  return descriptors_are_tracked() && local.thread && end >= 0;
}

EXPORT int pselect(int end, fd_set *reads, fd_set *writes, fd_set *exceptions,
                   const struct timespec *timeout, const sigset_t *mask) {
  FORWARD_UNLESS(is_ours(end), pselect, end, reads, writes, exceptions, timeout, mask);
  fd_set *const sets[SETS] = {reads, writes, exceptions};
  /* Programs pass their limit on descriptors for `end`, and rely on the kernel to stop early. */
  if (end > FD_SETSIZE && end > descriptors_end())
    end = descriptors_end() > FD_SETSIZE ? descriptors_end() : FD_SETSIZE;
  nfds_t count = 0;
  for (int descriptor = 0; descriptor < end; descriptor++)
    count += !!events_asked(sets, descriptor);
  struct pollfd *const polled = alloca((count + 1) * sizeof *polled);
  count = 0;
  for (int descriptor = 0; descriptor < end; descriptor++) {
    polled[count] = (struct pollfd){.fd = descriptor, .events = events_asked(sets, descriptor)};
    count += !!polled[count].events;
  }
  int ready = 0;
  for (int found = 1; found && !ready; ready = count_ready(polled, count)) {
    found = ppoll(polled, count, timeout, mask);
    if (found < 0) return found;
  }
  if (ready >= 0) fill(sets, polled, count);
  return (int)with_errno(ready);
}

EXPORT int select(int end, fd_set *reads, fd_set *writes, fd_set *exceptions,
                  struct timeval *timeout) {
  const bool is_valid = !timeout || (timeout->tv_sec >= 0 && timeout->tv_usec >= 0);
  FORWARD_UNLESS(is_ours(end) && is_valid, select, end, reads, writes, exceptions, timeout);
  if (!timeout) return pselect(end, reads, writes, exceptions, NULL, NULL);
  const uint64_t seconds = smaller((uint64_t)timeout->tv_sec, INT32_MAX);
  struct timespec left = to_timespec(seconds * SECOND + (uint64_t)timeout->tv_usec * MICROSECOND);
  const struct deadline deadline = clock_after(&left);
  const int64_t result = or_errno(pselect(end, reads, writes, exceptions, &left, NULL));
  left = result ? clock_left_until(&deadline) : (struct timespec){0};
  if (result) INPUT(0, SOURCE_CLOCK, TIME_LEFT, &left, .size = sizeof left);
  TIMESPEC_TO_TIMEVAL(timeout, &left);
  return (int)with_errno(result);
}
