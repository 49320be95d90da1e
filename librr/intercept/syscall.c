/* System calls that the program makes by number go where the named function would. */
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <unistd.h>

#include "intercept/futex.h"
#include "intercept/input/numbered.h"
#include "intercept/intercept.h"
#include "runtime/serial/serial.h"

enum { ARGUMENTS = 6, MAX_ERRNO = 4095 };

static long as_libc_returns(long result) {
  if (result >= 0 || result < -MAX_ERRNO) return result;
  errno = (int)-result;
  return -1;
}

/* No event, since programs yield while they spin on atomics that we do not see. */
EXPORT int sched_yield(void) {
  if (!serial_is_on()) return (int)SYSCALL(SYS_sched_yield);
  serial_yield();
  return 0;
}

static long call_kernel(long number, const long arguments[ARGUMENTS]) {
  return as_libc_returns(raw_syscall(number, arguments[0], arguments[1], arguments[2], arguments[3],
                                     arguments[4], arguments[5]));
}

EXPORT long syscall(long number, ...) {
  long arguments[ARGUMENTS];
  va_list list;
  va_start(list, number);
  for (int i = 0; i < ARGUMENTS; i++) arguments[i] = va_arg(list, long);
  va_end(list);
  if (!runtime_takes_over()) return call_kernel(number, arguments);
  long result = 0;
  switch (number) {
    case SYS_futex: return as_libc_returns(futex_call(arguments));
    case SYS_sched_yield: return sched_yield();
    case SYS_kill: return kill((pid_t)arguments[0], (int)arguments[1]);
    case SYS_tkill:
      return tgkill((pid_t)SYSCALL(SYS_getpid), (pid_t)arguments[0], (int)arguments[1]);
    case SYS_tgkill: return tgkill((pid_t)arguments[0], (pid_t)arguments[1], (int)arguments[2]);
    case SYS_exit_group: _exit((int)arguments[0]);
    default:
      return numbered_call(number, arguments, &result) ? result : call_kernel(number, arguments);
  }
}
