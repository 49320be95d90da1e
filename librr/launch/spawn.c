#include "launch/spawn.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "launch/signals.h"
#include "launch/status.h"
#include "support/basics.h"
#include "support/installation.h"

#define QUERY_PERSONALITY 0xffffffffUL

static const char preload_prefix[] = "LD_PRELOAD=";
static const char channel_prefix[] = CHANNEL_VARIABLE "=";

bool spawn_can_fix_layout(void) {
  const unsigned long before = (unsigned long)personality(QUERY_PERSONALITY);
  if (personality(before | ADDR_NO_RANDOMIZE) < 0) return false;
  personality(before);
  return true;
}

static const char *runtime_path(struct error *error) {
  static char *path;
  if (path) return path;
  char *found = installation_file("librr.so.1", error);
  if (!found || !strpbrk(found, " :")) return path = found;
  /* LD_PRELOAD has no way to quote these, so it gets a name that lasts as long as the launcher.
   * The slashes keep its length, and so the program's stack, the same for every process id. */
  const int file = open(found, O_RDONLY | O_CLOEXEC);
  free(found);
  const int padding = (int)sizeof "4194304" - snprintf(NULL, 0, "%d", getpid());
  return path = format_text("/proc%.*s%d/fd/%d", padding, "////////", getpid(), file);
}

/* Ours are the last two entries. The id has a fixed width, since the size moves the stack. */
char **spawn_environment(char *const *environment, int channel_id, struct error *error) {
  const char *runtime = runtime_path(error);
  if (!runtime) return NULL;
  VECTOR(char *) entries = {0};
  const char *theirs = NULL;
  for (char *const *entry = environment; *entry; entry++) {
    if (starts_with(*entry, preload_prefix)) {
      theirs = *entry + strlen(preload_prefix);
    } else if (!starts_with(*entry, channel_prefix)) {
      *VECTOR_ADD(&entries) = *entry;
    }
  }
  *VECTOR_ADD(&entries) =
      format_text("%s%s%s%s", preload_prefix, runtime, theirs ? ":" : "", theirs ? theirs : "");
  *VECTOR_ADD(&entries) = format_text("%s%010d", channel_prefix, channel_id);
  *VECTOR_ADD(&entries) = NULL;
  return entries.items;
}

void spawn_free_environment(char **environment) {
  char **end = environment;
  while (*end) end++;
  free(end[-1]);
  free(end[-2]);
  free(environment);
}

void spawn_become(const struct command *command, char *const *environment,
                  const struct redirection *redirection) {
  for (int i = 0; i < 3; i++)
    if (redirection->descriptors[i]) dup2(redirection->descriptors[i], i);
  if (command->flags & TRACE_FIXED_LAYOUT)
    personality((unsigned long)personality(QUERY_PERSONALITY) | ADDR_NO_RANDOMIZE);
  struct rlimit stack;
  if (command->stack_limit && getrlimit(RLIMIT_STACK, &stack) == 0) {
    stack.rlim_cur = command->stack_limit;
    setrlimit(RLIMIT_STACK, &stack);
  }
  signals_restore();
  if (!command->directory || chdir(command->directory) == 0)
    execve(command->path, command->arguments, environment);
}

static int explain_exec_failure(const char *path, int cause, struct error *error) {
  if (cause == ENOENT) {
    fail(error, "cannot run %s: its interpreter or dynamic loader was not found", path);
  } else if (cause == ENOEXEC) {
    fail(error, "cannot run %s: not an executable for this machine, nor a script with #!", path);
  } else {
    fail(error, "cannot run %s: %s", path, strerror(cause));
  }
  return STATUS_CANNOT_RUN;
}

int spawn(const struct command *command, struct channel *channel, int channel_id,
          const struct redirection *redirection, pid_t *process, struct error *error) {
  char **environment =
      spawn_environment(command->environment ? command->environment : environ, channel_id, error);
  if (!environment) return STATUS_TROUBLE;
  int failure[2] = {-1, -1};
  *process = pipe2(failure, O_CLOEXEC) == 0 ? fork() : -1;
  int cause = errno;
  if (*process == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != channel->launcher) _exit(STATUS_TROUBLE);
    channel->process = getpid();
    spawn_become(command, environment, redirection);
    cause = errno;
    _exit(write(failure[1], &cause, sizeof cause) < 0);
  }
  spawn_free_environment(environment);
  close(failure[1]);
  const bool exec_failed = *process > 0 && read(failure[0], &cause, sizeof cause) == sizeof cause;
  close(failure[0]);
  if (*process < 0) {
    fail(error, "cannot start a process: %s", strerror(cause));
    return STATUS_TROUBLE;
  }
  if (!exec_failed) return 0;
  waitpid(*process, NULL, 0);
  return explain_exec_failure(command->path, cause, error);
}
