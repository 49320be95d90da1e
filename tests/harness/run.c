#include "harness/run.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "harness/cores.h"
#include "harness/files.h"
#include "support/memory.h"
#include "support/text.h"

enum { DEFAULT_GUARD_SECONDS = 120, LONGEST_QUOTE = 4000, NOT_STARTED = 127 };

/* Worked out before the fork: a Criterion worker has other threads, so its child cannot allocate.
 */
struct plan {
  char *const *argv;
  char **environment;
  const char *directory;
  int streams[3];
  int cores;
};

static size_t count_args(const char *const *words) {
  size_t count = 0;
  while (words && words[count]) count++;
  return count;
}

const char *const *join_args(const char *const *first, const char *const *second) {
  const size_t first_count = count_args(first), second_count = count_args(second);
  const char **words = allocate(first_count + second_count + 1, sizeof *words);
  for (size_t i = 0; i < first_count; i++) words[i] = first[i];
  for (size_t i = 0; i < second_count; i++) words[first_count + i] = second[i];
  return words;
}

static bool mentions_variable(const char *const *changes, const char *entry) {
  const size_t length = strcspn(entry, "=");
  for (; changes && *changes; changes++)
    if (strcspn(*changes, "=") == length && strncmp(*changes, entry, length) == 0) return true;
  return false;
}

static char **plan_environment(const struct job *job) {
  VECTOR(char *) entries = {0};
  for (char **entry = environ; !job->empty_env && *entry; entry++) {
    /* BXFI_MAP would make a Criterion binary take itself for one of this one's workers. */
    if (!mentions_variable(job->env, *entry) && !mentions_variable(ARGS("BXFI_MAP"), *entry))
      *VECTOR_ADD(&entries) = *entry;
  }
  for (const char *const *change = job->env; change && *change; change++)
    if (strchr(*change, '=')) *VECTOR_ADD(&entries) = (char *)*change;
  *VECTOR_ADD(&entries) = NULL;
  return entries.items;
}

/* A file, unlike a pipe, never blocks its writer. Without O_APPEND, threads that write to a memory
 * file at once overwrite each other. */
static int memory_file(const char *text) {
  const int file = memfd_create("librr-test", MFD_CLOEXEC);
  const size_t size = text ? strlen(text) : 0;
  if (file < 0 || (size && pwrite(file, text, size, 0) != (ssize_t)size) ||
      fcntl(file, F_SETFL, O_APPEND) != 0)
    cr_assert_fail("cannot create a memory file: %s", strerror(errno));
  return file;
}

static _Noreturn void execute(const struct plan *plan) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  keep_cores(plan->cores);
  for (int number = 1; number < NSIG; number++) signal(number, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  for (int stream = 0; stream < 3; stream++) dup2(plan->streams[stream], stream);
  closefrom(3);
  if (chdir(plan->directory) == 0) execvpe(plan->argv[0], plan->argv, plan->environment);
  dprintf(STDERR_FILENO, "the harness cannot start this: %s\n", strerrordesc_np(errno));
  _exit(NOT_STARTED);
}

static char *describe_job(const struct job *job) {
  const char *const *words = join_args(job->env, job->argv);
  char *command = shell_command((char *const *)words);
  char *described =
      job->cores ? format_text("%s  # on %d core(s)", command, job->cores) : copy_text(command);
  free(command);
  free((void *)words);
  return described;
}

struct process start_job(struct job job) {
  const struct plan plan = {
      .argv = (char *const *)job.argv,
      .environment = plan_environment(&job),
      .directory = job.directory ? scratch_path(job.directory) : scratch_directory(),
      .streams = {memory_file(job.input), memory_file(NULL), memory_file(NULL)},
      .cores = job.cores,
  };
  const pid_t pid = fork();
  if (pid < 0) cr_assert_fail("cannot fork: %s", strerror(errno));
  if (pid == 0) execute(&plan);
  setpgid(pid, pid); /* as the child does, so that the group exists whichever runs first */
  close(plan.streams[STDIN_FILENO]);
  free(plan.environment);
  return (struct process){
      .pid = pid,
      .out = plan.streams[STDOUT_FILENO],
      .err = plan.streams[STDERR_FILENO],
      .guard_seconds = job.guard_seconds ? job.guard_seconds : DEFAULT_GUARD_SECONDS,
      .command = describe_job(&job),
  };
}

static time_t seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec;
}

/* Leaves the process unreaped, so that its number cannot go to another group. */
static bool ends_in_time(const struct process *process) {
  enum { FIRST_NAP_US = 200, LONGEST_NAP_US = 10000 };
  const time_t deadline = seconds_now() + process->guard_seconds;
  for (useconds_t nap = FIRST_NAP_US; seconds_now() <= deadline;) {
    siginfo_t child = {0};
    waitid(P_PID, (id_t)process->pid, &child, WEXITED | WNOHANG | WNOWAIT);
    if (child.si_pid) return true;
    usleep(nap);
    if (nap < LONGEST_NAP_US) nap += nap / 8;
  }
  return false;
}

struct result finish_job(struct process process) {
  const bool ended = ends_in_time(&process);
  kill(-process.pid, SIGKILL);
  int status = 0;
  while (waitpid(process.pid, &status, 0) < 0 && errno == EINTR) continue;

  struct result result = {.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0};
  result.status = result.signal ? 128 + result.signal : WEXITSTATUS(status);
  result.out = read_descriptor(process.out, &result.out_size);
  result.err = read_descriptor(process.err, NULL);
  result.report = format_text("$ %s\nstatus: %d\nstdout:\n%.*s\nstderr:\n%.*s", process.command,
                              result.status, LONGEST_QUOTE, result.out, LONGEST_QUOTE, result.err);
  close(process.out);
  close(process.err);
  free(process.command);
  if (!ended) cr_assert_fail("hung for %d s\n%s", process.guard_seconds, result.report);
  return result;
}

struct result run_job(struct job job) {
  return finish_job(start_job(job));
}

void result_free(struct result *result) {
  free(result->out);
  free(result->err);
  free(result->report);
}
