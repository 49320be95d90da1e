#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/cores.h"
#include "soak/soak.h"

enum { HANG_MILLISECONDS = 120000 };

static _Noreturn void become(char *const *argv, int cores, const char *input, int output,
                             const char *errors) {
  dup2(open(input ? input : "/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  dup2(open(errors, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600), STDERR_FILENO);
  keep_cores(cores);
  execvp(argv[0], argv);
  perror(argv[0]);
  _exit(127);
}

struct outcome command_run(char *const *argv, int cores, const char *input, const char *errors) {
  struct outcome outcome = {.status = 127};
  int ends[2];
  const pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) return outcome;
  if (child == 0) become(argv, cores, input, ends[1], errors);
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
