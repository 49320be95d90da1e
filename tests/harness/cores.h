/* Running on fewer cores. The benchmark and the soak use this too, so it needs no Criterion. */
#ifndef LIBRR_TESTS_HARNESS_CORES_H
#define LIBRR_TESTS_HARNESS_CORES_H

#include <sched.h>

/* Keeps the process to that many cores, or leaves it alone for 0. It starts from the current one,
 * so that commands that run side by side do not all pick the same. Safe after fork. */
static inline void keep_cores(int wanted) {
  cpu_set_t cores;
  if (!wanted || sched_getaffinity(0, sizeof cores, &cores) != 0) return;
  const size_t first = (size_t)sched_getcpu();
  for (size_t i = 0; i < CPU_SETSIZE; i++) {
    const size_t core = (first + i) % CPU_SETSIZE;
    if (CPU_ISSET(core, &cores) && wanted-- <= 0) CPU_CLR(core, &cores);
  }
  sched_setaffinity(0, sizeof cores, &cores);
}

#endif
