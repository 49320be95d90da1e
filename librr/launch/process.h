/* What /proc says about the program. */
#ifndef LIBRR_LAUNCH_PROCESS_H
#define LIBRR_LAUNCH_PROCESS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

struct process_facts {
  uint32_t threads;  /* those that still run */
  bool stopped;      /* by a signal or a debugger */
  bool has_handlers; /* for signals that may come at any time */
};

struct process_facts process_inspect(pid_t process);

/* Whether any of its threads runs, or would if it had a core. */
bool process_is_runnable(pid_t process);

/* Whether a debugger has stopped any of its threads. */
bool process_is_held(pid_t process);

/* Of all its threads, in nanoseconds. */
uint64_t process_cpu_time(pid_t process);

/* A file in /proc about a live thread, or NULL. It avoids /proc/PID/task: a look there leaves
 * entries for the thread to remove as it dies, and whoever reaps the process meanwhile spins in the
 * kernel, at times for many seconds. */
FILE *process_open_thread_file(pid_t thread, const char *name);

/* Waits until the child has ended, and removes it. */
void process_reap(pid_t process);

/* How another's child ended, once it has been reaped. False before Linux 6.15. */
bool process_wait_status(int pidfd, int *status);

#endif
