#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "soak/soak.h"

enum { HANG_MILLISECONDS = 120000 };

/* Starts from the core that it is on, so that workers do not all crowd onto the first. */
static void keep_cores(int wanted) {
  cpu_set_t cores;
  if (!wanted || sched_getaffinity(0, sizeof cores, &cores) != 0) return;
  const size_t first = (size_t)sched_getcpu();
  for (size_t i = 0; i < CPU_SETSIZE; i++) {
    const size_t core = (first + i) % CPU_SETSIZE;
    if (CPU_ISSET(core, &cores) && wanted-- <= 0) CPU_CLR(core, &cores);
  }
  sched_setaffinity(0, sizeof cores, &cores);
}

static _Noreturn void become(char *const *argv, int cores, int output, const char *errors) {
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  dup2(open(errors, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600), STDERR_FILENO);
  keep_cores(cores);
  execvp(argv[0], argv);
  perror(argv[0]);
  _exit(127);
}

struct outcome command_run(char *const *argv, int cores, const char *errors) {
  struct outcome outcome = {.status = 127};
  int ends[2];
  const pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) return outcome;
  if (child == 0) become(argv, cores, ends[1], errors);
  close(ends[1]);
  uint8_t bytes[4096];
  for (ssize_t size = 1; size > 0;) {
    outcome.hung = poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, HANG_MILLISECONDS) == 0;
    size = outcome.hung ? 0 : read(ends[0], bytes, sizeof bytes);
    for (ssize_t i = 0; i < size; i++)
      outcome.output = (outcome.output + bytes[i] + 1) * UINT64_C(0x100000001b3);
  }
  close(ends[0]);
  if (outcome.hung) kill(child, SIGKILL);
  int status = 0;
  waitpid(child, &status, 0);
  outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return outcome;
}
