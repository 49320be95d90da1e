#include "intercept/input/numbered.h"

#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/sysinfo.h>
#include <sys/time.h>
#include <sys/times.h>
#include <sys/uio.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "intercept/input/ids.h"
#include "intercept/input/input.h"

/* Unlike the function, the system call says how much it has filled in. */
static long get_affinity(pid_t thread, size_t size, cpu_set_t *set) {
  return sched_getaffinity(thread, size, set) == 0 ? (long)smaller(size, sizeof *set) : -1;
}

#define CALL(name, call) \
  case SYS_##name: *result = (call); return true

static bool call_of_second_edition(long number, const long arguments[6], long *result) {
  const int first = (int)arguments[0];
  void *const place = (void *)arguments[0], *const bytes = (void *)arguments[1];
  const size_t third = (size_t)arguments[2];
  switch (number) {
    CALL(gettimeofday, place ? gettimeofday(place, bytes) : with_errno(SYSCALL(number, 0, bytes)));
    CALL(times, times(place));
    CALL(getrusage, getrusage(first, bytes));
    CALL(getpgid, getpgid(first));
    CALL(getsid, getsid(first));
    CALL(sysinfo, sysinfo(place));
    CALL(uname, uname(place));
    CALL(pread64, pread(first, bytes, third, arguments[3]));
    CALL(pwrite64, pwrite(first, bytes, third, arguments[3]));
    CALL(lseek, lseek(first, arguments[1], (int)third));
    CALL(fstat, fstat(first, bytes));
#ifdef SYS_poll
    CALL(time, time(place));
    CALL(poll, poll(place, (nfds_t)arguments[1], (int)third));
#endif
    default: return false;
  }
}

bool numbered_call(long number, const long arguments[6], long *result) {
  const int first = (int)arguments[0];
  void *const place = (void *)arguments[0], *const bytes = (void *)arguments[1];
  const size_t second = (size_t)arguments[1], third = (size_t)arguments[2];
  switch (number) {
    CALL(getpid, getpid());
    CALL(gettid, gettid());
    CALL(getppid, getppid());
    CALL(getrandom, getrandom(place, second, (unsigned)third));
    CALL(clock_gettime, clock_gettime(first, bytes));
    CALL(nanosleep, nanosleep(place, bytes));
    CALL(getcpu, getcpu(place, bytes));
    CALL(sched_getaffinity, get_affinity(first, second, (void *)third));
    CALL(sched_setaffinity, sched_setaffinity(first, second, (void *)third));
    CALL(pidfd_open, with_errno(SYSCALL(number, ids_to_live(first), second)));
    CALL(read, read(first, bytes, third));
    CALL(readv, readv(first, bytes, (int)third));
    CALL(write, write(first, bytes, third));
    CALL(writev, writev(first, bytes, (int)third));
    CALL(openat, openat(first, bytes, (int)third, (mode_t)arguments[3]));
    CALL(close, close(first));
    CALL(close_range, close_range((unsigned)first, (unsigned)second, (int)third));
    CALL(dup3, dup3(first, (int)second, (int)third));
    CALL(pipe2, pipe2(place, (int)second));
    CALL(eventfd2, eventfd((unsigned)first, (int)second));
    CALL(memfd_create, memfd_create(place, (unsigned)second));
#ifdef SYS_open /* the newer architectures have only openat */
    CALL(open, open(place, (int)second, (mode_t)third));
#endif
    default:
      return edition_has(EDITION_SECOND) && call_of_second_edition(number, arguments, result);
  }
}
