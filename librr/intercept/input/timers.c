/* How much time a timer has left. The timers themselves run live in a replay. */
#include <sys/time.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#include "intercept/input/input.h"

/* `result` is the live call's, which a replay makes too, for its effect. */
static int with_time_left(int result, void *left, size_t size) {
  if (result == 0 && left && edition_has(EDITION_SECOND))
    INPUT(0, SOURCE_KERNEL, KERNEL_TIMER, left, .size = size);
  return result;
}

EXPORT int getitimer(__itimer_which_t which, struct itimerval *left) {
  return with_time_left(REAL(getitimer)(which, left), left, sizeof *left);
}

EXPORT int setitimer(__itimer_which_t which, const struct itimerval *wanted,
                     struct itimerval *left) {
  return with_time_left(REAL(setitimer)(which, wanted, left), left, sizeof *left);
}

EXPORT unsigned alarm(unsigned seconds) {
  unsigned left = REAL(alarm)(seconds);
  with_time_left(0, &left, sizeof left);
  return left;
}

EXPORT int timer_gettime(timer_t timer, struct itimerspec *left) {
  return with_time_left(REAL(timer_gettime)(timer, left), left, sizeof *left);
}

EXPORT int timer_settime(timer_t timer, int flags, const struct itimerspec *wanted,
                         struct itimerspec *left) {
  return with_time_left(REAL(timer_settime)(timer, flags, wanted, left), left, sizeof *left);
}

EXPORT int timer_getoverrun(timer_t timer) {
  FORWARD_BEFORE(EDITION_SECOND, timer_getoverrun, timer);
  return INPUT(REAL(timer_getoverrun)(timer), SOURCE_KERNEL, .detail = KERNEL_OVERRUNS);
}

EXPORT int timerfd_gettime(int timer, struct itimerspec *left) {
  return with_time_left(REAL(timerfd_gettime)(timer, left), left, sizeof *left);
}

EXPORT int timerfd_settime(int timer, int flags, const struct itimerspec *wanted,
                           struct itimerspec *left) {
  return with_time_left(REAL(timerfd_settime)(timer, flags, wanted, left), left, sizeof *left);
}
