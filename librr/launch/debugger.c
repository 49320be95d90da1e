#include "launch/debugger.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "launch/debugger/debuggee.h"
#include "launch/debugger/handover.h"
#include "launch/debugger/script.h"
#include "launch/patience.h"
#include "launch/program.h"
#include "launch/signals.h"
#include "support/text.h"
#include "trace/cursor.h"

#define GDB_VARIABLE "LIBRR_GDB"

enum { POLL_MILLISECONDS = 20 };

void debugger_be_wrapper_if_asked(int argc, char **argv) {
  if (argc > 2 && strcmp(argv[1], HANDOVER_OPTION) == 0)
    handover_become_program((int)strtol(argv[2], NULL, 10));
}

static bool parse_number(const char **at, char end, uint64_t *number) {
  char *rest = NULL;
  errno = 0;
  *number = strtoull(*at, &rest, 10);
  const bool valid = isdigit((unsigned char)**at) && !errno && *rest == end;
  *at = rest + 1;
  return valid;
}

static bool check_stop(struct trace *trace, uint64_t thread, uint64_t event, struct error *error) {
  if (thread >= trace->threads)
    return fail(error, "--stop-at: %s has no thread %" PRIu64 "; its threads are 0 to %" PRIu32,
                trace->name, thread, trace->threads ? trace->threads - 1 : 0);
  struct cursor *cursor = cursor_open(trace, (uint32_t)thread);
  uint64_t count = 0;
  enum next next = NEXT_END;
  while (count < event && (next = cursor_next(cursor, error)) == NEXT_FOUND)
    if (event_is_numbered(cursor->event.kind)) count += cursor->event.count;
  cursor_close(cursor);
  if (next == NEXT_FAILED) return false;
  /* The event that a thread was stuck in has a number too. */
  for (size_t i = 0; i < trace->reports.count; i++)
    if (trace->reports.items[i].thread == thread && event == count + 1 &&
        trace->reports.items[i].activity == ACTIVITY_BLOCKED)
      return true;
  return event <= count ||
         fail(error, "--stop-at: thread %" PRIu64 " has no event %" PRIu64 "; it has %" PRIu64,
              thread, event, count);
}

static bool take_stop(const char *text, struct trace *trace, struct debuggee *debuggee,
                      struct error *error) {
  uint64_t thread = 0;
  const char *at = text;
  if (!parse_number(&at, ':', &thread) || !parse_number(&at, '\0', &debuggee->stop_event) ||
      !debuggee->stop_event || thread >= TRACE_THREAD_LIMIT)
    return fail(error, "--stop-at takes THREAD:EVENT, such as 2:17 (events count from 1), not '%s'",
                text);
  debuggee->stop_thread = (uint32_t)thread;
  return !trace || check_stop(trace, thread, debuggee->stop_event, error);
}

/* The interpreter if the command is a script. Sets `execs` if the trace has a second program. */
static const char *first_image(const struct run_options *run, bool *execs) {
  const char *first = NULL;
  for (size_t i = 0; run->trace && i < run->trace->modules.count; i++) {
    if (!run->trace->modules.items[i].is_program) continue;
    *execs |= first != NULL;
    if (!first) first = run->trace->modules.items[i].path;
  }
  char start[2] = "";
  FILE *file = fopen(run->command.path, "re");
  const bool script = file && fread(start, sizeof start, 1, file) && !memcmp(start, "#!", 2);
  if (file) fclose(file);
  return script && first ? first : run->command.path;
}

static bool starts_the_program(const char *argument) {
  static const char *const commands[] = {"run", "r", "start", "starti"};
  const char *command =
      argument[0] == '-' && strchr(argument, '=') ? strchr(argument, '=') + 1 : argument;
  for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
    if (strcspn(command, " ") == strlen(commands[i]) &&
        !strncmp(command, commands[i], strlen(commands[i])))
      return true;
  return false;
}

static _Noreturn void become_gdb(const char *gdb, const char *script, const char *image,
                                 const struct debugger_options *options) {
  VECTOR(const char *) words = {0};
  const char *const ours[] = {gdb, "-q", "-se", image, "-x", script, "-ex", "run"};
  bool runs = options->stop_at;
  for (size_t i = 0; i < options->argument_count; i++)
    runs &= !starts_the_program(options->arguments[i]);
  for (size_t i = 0; i < sizeof ours / sizeof *ours - (runs ? 0 : 2); i++)
    *VECTOR_ADD(&words) = ours[i];
  for (size_t i = 0; i < options->argument_count; i++) *VECTOR_ADD(&words) = options->arguments[i];
  *VECTOR_ADD(&words) = NULL;
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  signals_restore();
  setenv("SHELL", "/bin/sh", true); /* another's start-up files might call exec, or print */
  execv(gdb, (char *const *)words.items);
  fprintf(stderr, "cannot run %s: %s\n", gdb, strerror(errno));
  _exit(STATUS_CANNOT_RUN);
}

static bool start_gdb(const struct run_options *run, const struct debugger_options *options,
                      struct debuggee *debuggee, struct error *error) {
  char *name = getenv(GDB_VARIABLE);
  char *words[] = {name && *name ? name : "gdb", NULL};
  struct command gdb;
  struct error cause;
  /* A static gdb is no obstacle, so only its absence counts. */
  const int status = program_resolve(words, &gdb, &cause);
  if (status && (status != STATUS_TROUBLE || !strchr(words[0], '/')))
    return fail(error, "%s; install gdb, or name it in " GDB_VARIABLE, cause.message);

  int ends[2] = {-1, -1};
  const int memory = memfd_create("librr.gdb", MFD_CLOEXEC);
  FILE *script = memory < 0 ? NULL : fdopen(memory, "w");
  if (!script || socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
    return fail(error, "cannot prepare gdb: %s", strerror(errno));
  bool execs = false;
  const char *image = first_image(run, &execs);
  script_write(script, ends[1], execs ? image : NULL);
  fflush(script); /* and left open, for gdb to read */
  char *script_path = format_text("/proc/%d/fd/%d", getpid(), memory);
  debuggee->socket = ends[0];
  debuggee->gdb = fork();
  if (debuggee->gdb == 0) {
    close(ends[0]);
    become_gdb(status ? words[0] : gdb.path, script_path, image, options);
  }
  const int failure = errno;
  close(ends[1]);
  free(script_path);
  if (!status) program_release(&gdb);
  return debuggee->gdb > 0 || fail(error, "cannot start gdb: %s", strerror(failure));
}

/* Returns the next process to supervise, or 0 with gdb's status. */
static pid_t await_run(const struct debuggee *debuggee, int *status) {
  signals_forward_to(debuggee->gdb);
  for (struct pollfd request = {.fd = debuggee->socket, .events = POLLIN};;) {
    if (poll(&request, 1, POLL_MILLISECONDS) > 0) {
      const pid_t process = handover_accept(debuggee->socket);
      if (process) return process;
      request.fd = -1;
    }
    int ending = 0;
    if (waitpid(debuggee->gdb, &ending, WNOHANG) == 0) continue;
    *status = WIFSIGNALED(ending) ? STATUS_SIGNALED + WTERMSIG(ending) : WEXITSTATUS(ending);
    return 0;
  }
}

int debugger_run(const struct run_options *run, const struct debugger_options *options) {
  struct debuggee debuggee = {0};
  struct error error;
  signals_catch(NULL);
  if ((options->stop_at && !take_stop(options->stop_at, run->trace, &debuggee, &error)) ||
      !start_gdb(run, options, &debuggee, &error)) {
    fprintf(run->messages, "%s: ", run->tool);
    print_escaped(run->messages, error.message);
    fputc('\n', run->messages);
    return STATUS_TROUBLE;
  }
  /* A condition or a software watchpoint slows the program without limit, and Ctrl-C is at hand. */
  setenv(PATIENCE_VARIABLE, "0", false);
  struct run_options each = *run;
  each.debuggee = &debuggee;
  int status = 0;
  bool diverged = false;
  while ((debuggee.process = await_run(&debuggee, &status))) {
    debuggee.pidfd = (int)syscall(SYS_pidfd_open, debuggee.process, 0);
    const struct run_result result = run_program(&each);
    diverged = result.ending.kind == ENDING_DIVERGED;
    /* One that was refused still waits for its command. */
    if (result.ending.kind == ENDING_CUT && debuggee.process) kill(debuggee.process, SIGKILL);
    if (debuggee.pidfd >= 0) close(debuggee.pidfd);
  }
  return diverged ? STATUS_DIVERGED : status;
}
