/* What the program can learn about the machine, and would size its work by. */
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "intercept/input/ids.h"
#include "intercept/input/input.h"

/* After the names that sysconf takes. */
enum question {
  ASK_AFFINITY = 0x1000,
  ASK_TO_PIN,
  ASK_PROCESSOR,
  ASK_WHERE,
  ASK_LOAD,
  ASK_STATISTICS,
  ASK_NAMES,
  ASK_HOST,
};

EXPORT long sysconf(int name) {
  const bool processors = name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF;
  const bool memory = name == _SC_PHYS_PAGES || name == _SC_AVPHYS_PAGES ||
                      (name >= _SC_LEVEL1_ICACHE_SIZE && name <= _SC_LEVEL4_CACHE_LINESIZE);
  if (!processors && !memory) return REAL(sysconf)(name);
  return INPUT_LONG(UNPINNED(REAL(sysconf)(name)), processors ? SOURCE_PROCESSORS : SOURCE_MACHINE,
                    (uint32_t)name);
}

EXPORT int get_nprocs(void) {
  return (int)sysconf(_SC_NPROCESSORS_ONLN);
}

EXPORT int get_nprocs_conf(void) {
  return (int)sysconf(_SC_NPROCESSORS_CONF);
}

EXPORT long get_phys_pages(void) {
  return sysconf(_SC_PHYS_PAGES);
}

EXPORT long get_avphys_pages(void) {
  return sysconf(_SC_AVPHYS_PAGES);
}

EXPORT int sched_getaffinity(pid_t thread, size_t size, cpu_set_t *set) {
  return INPUT(UNPINNED(REAL(sched_getaffinity)(ids_to_live(thread), size, set)), SOURCE_PROCESSORS,
               ASK_AFFINITY, set, .size = size);
}

EXPORT int pthread_getaffinity_np(pthread_t thread, size_t size, cpu_set_t *set) {
  return INPUT_ERROR(UNPINNED(REAL(pthread_getaffinity_np)(thread, size, set)), SOURCE_PROCESSORS,
                     ASK_AFFINITY, set, .size = size);
}

/* A replay does not pin: the recorded processors may not exist, and the order is enforced. */
EXPORT int sched_setaffinity(pid_t thread, size_t size, const cpu_set_t *set) {
  return INPUT(REAL(sched_setaffinity)(ids_to_live(thread), size, set), SOURCE_PROCESSORS,
               .detail = ASK_TO_PIN);
}

EXPORT int pthread_setaffinity_np(pthread_t thread, size_t size, const cpu_set_t *set) {
  return INPUT_ERROR(REAL(pthread_setaffinity_np)(thread, size, set), SOURCE_PROCESSORS,
                     .detail = ASK_TO_PIN);
}

EXPORT int getcpu(unsigned *processor, unsigned *node) {
  unsigned place[2] = {0};
  const int result = INPUT(REAL(getcpu)(&place[0], &place[1]), SOURCE_PROCESSORS, ASK_WHERE, place,
                           .size = sizeof place);
  if (processor) *processor = place[0];
  if (node) *node = place[1];
  return result;
}

EXPORT int sched_getcpu(void) {
  return INPUT(REAL(sched_getcpu)(), SOURCE_PROCESSORS, .detail = ASK_PROCESSOR);
}

EXPORT int getloadavg(double loads[], int count) {
  enum { AVERAGES = 3 };
  return INPUT(REAL(getloadavg)(loads, count), SOURCE_MACHINE, ASK_LOAD, loads,
               .size = count < 0 ? 0 : smaller((size_t)count, AVERAGES) * sizeof *loads);
}

EXPORT int sysinfo(struct sysinfo *statistics) {
  return INPUT(REAL(sysinfo)(statistics), SOURCE_MACHINE, ASK_STATISTICS, statistics,
               .size = sizeof *statistics);
}

EXPORT int uname(struct utsname *names) {
  return INPUT(REAL(uname)(names), SOURCE_MACHINE, ASK_NAMES, names, .size = sizeof *names);
}

EXPORT int gethostname(char *name, size_t size) {
  struct input input = {SOURCE_MACHINE, ASK_HOST, name, .size = size};
  if (!input_replay(&input)) {
    const int64_t result = or_errno(REAL(gethostname)(name, size));
    if (result == 0) input.size = strlen(name) + 1;
    input_record(&input, result);
  }
  return (int)with_errno(input.result);
}
