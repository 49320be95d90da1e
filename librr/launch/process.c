#include "launch/process.h"

#include <dirent.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include "support/basics.h"
#include "support/futex.h"

static uint64_t bit_of(int signal) {
  return UINT64_C(1) << (signal - 1);
}

/* Faults, serial mode's probe, and the two signals that glibc keeps for itself. */
static uint64_t synchronous_signals(void) {
  return bit_of(SIGSEGV) | bit_of(SIGBUS) | bit_of(SIGFPE) | bit_of(SIGILL) | bit_of(SIGABRT) |
         bit_of(SIGTRAP) | bit_of(SIGSYS) | bit_of(SIGPIPE) | bit_of(SIGURG) | bit_of(__SIGRTMIN) |
         bit_of(__SIGRTMIN + 1);
}

struct process_facts process_inspect(pid_t process) {
  struct process_facts facts = {0};
  char line[256];
  snprintf(line, sizeof line, "/proc/%d/status", process);
  FILE *status = fopen(line, "re");
  if (!status) return facts;
  bool main_has_exited = false;
  while (fgets(line, sizeof line, status)) {
    const char *state = after_prefix(line, "State:\t"), *threads = after_prefix(line, "Threads:");
    const char *caught = after_prefix(line, "SigCgt:");
    if (state) {
      facts.stopped = *state == 'T' || *state == 't';
      main_has_exited = *state == 'Z';
    }
    if (threads) facts.threads = (uint32_t)strtoul(threads, NULL, 10) - main_has_exited;
    if (caught) facts.has_handlers = strtoull(caught, NULL, 16) & ~synchronous_signals();
  }
  fclose(status);
  return facts;
}

FILE *process_open_thread_file(pid_t thread, const char *name) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/%s", thread, name);
  return fopen(path, "re");
}

static bool thread_is_in(pid_t process, const char *thread, const char *states) {
  char text[512];
  snprintf(text, sizeof text, "/proc/%d/task/%s/stat", process, thread);
  FILE *status = fopen(text, "re");
  if (!status) return false;
  const char *name_end = fgets(text, sizeof text, status) ? strrchr(text, ')') : NULL;
  fclose(status);
  return name_end && name_end[1] && name_end[2] && strchr(states, name_end[2]);
}

static bool any_thread_is_in(pid_t process, const char *states) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/task", process);
  DIR *threads = opendir(path);
  bool found = false;
  for (const struct dirent *entry = NULL; threads && !found && (entry = readdir(threads));)
    found = entry->d_name[0] != '.' && thread_is_in(process, entry->d_name, states);
  if (threads) closedir(threads);
  return found;
}

bool process_is_runnable(pid_t process) {
  return any_thread_is_in(process, "RD");
}

bool process_is_held(pid_t process) {
  return any_thread_is_in(process, "t");
}

uint64_t process_cpu_time(pid_t process) {
  clockid_t clock = 0;
  struct timespec time = {0};
  if (clock_getcpuclockid(process, &clock) == 0) clock_gettime(clock, &time);
  return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

/* Its last thread may still be removing from /proc the entries that we looked at. Reaping spins in
 * the kernel until that is done, so the thread first gets this core. */
void process_reap(pid_t process) {
  siginfo_t info;
  while (waitid(P_PID, (id_t)process, &info, WEXITED | WNOWAIT) < 0 && errno == EINTR) continue;
  nap(100 * MICROSECOND);
  waitpid(process, NULL, WNOHANG);
}

bool process_wait_status(int pidfd, int *status) {
  /* The first version of the kernel's struct pidfd_info, which our headers may lack. */
  enum { PIDFS_MAGIC = 0xff, GET_INFO = 11, INFO_EXIT = 1 << 3 };
  struct {
    uint64_t mask, cgroup;
    uint32_t identities[11];
    int32_t exit_code;
  } info = {.mask = INFO_EXIT};
  if (ioctl(pidfd, _IOWR(PIDFS_MAGIC, GET_INFO, info), &info) != 0) return false;
  *status = info.exit_code;
  return info.mask & INFO_EXIT;
}
