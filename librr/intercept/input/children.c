/* Children are not recorded: a replay starts them again and waits for them. The program gets their
 * recorded ids, and the recorded status of a shell command. */
#include "intercept/input/children.h"

#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "intercept/cancel.h"
#include "intercept/input/ids.h"
#include "intercept/input/numbering.h"
#include "intercept/input/pipe.h"
#include "intercept/output/stream.h"
#include "runtime/serial/serial.h"

static void note_child(void) {
  if (runtime_takes_over()) runtime_note_gap(GAP_CHILD_PROCESS);
}

#define STARTING_CHILD(call) (note_child(), UNPINNED(call))

#define AWAITING_CHILD(blocks, call)        \
  __extension__({                           \
    cancel_point();                         \
    if (blocks) serial_go_away();           \
    const int awaited_ = CANCELLABLE(call); \
    const int cause_ = errno;               \
    if (blocks) serial_come_back();         \
    errno = cause_;                         \
    awaited_;                               \
  })

EXPORT int system(const char *command) {
  const int status = AWAITING_CHILD(true, STARTING_CHILD(REAL(system)(command)));
  return INPUT(status, SOURCE_CHILD);
}

EXPORT FILE *popen(const char *command, const char *mode) {
  FORWARD_UNTRACKED(popen, command, mode);
  FILE *file = STARTING_CHILD(REAL(popen)(command, mode));
  if (!file) return NULL;
  stream_forget(file);
  file->_fileno = descriptor_adopt(file->_fileno, pipe_new_end(NULL, TRAIT_COMMAND));
  return file;
}

bool children_is_command(const FILE *file) {
  HELD(description) = descriptor_find(file->_fileno);
  return description && description->traits & TRAIT_COMMAND;
}

static int close_muted(FILE *file) {
  struct thread *self = thread_mute();
  const int status = REAL(fclose)(file);
  thread_unmute(self);
  return status;
}

int children_close(FILE *file) {
  HELD(gone) = descriptor_remove(file->_fileno);
  numbering_free();
  const int status = AWAITING_CHILD(true, close_muted(file));
  return INPUT(status, SOURCE_CHILD);
}

static int started(int error, pid_t child, pid_t *id) {
  if (error) return error;
  child = ids_of_child(child);
  if (id) *id = child;
  return 0;
}

#define SPAWNING(function)                                                                       \
  EXPORT int function(pid_t *id, const char *program, const posix_spawn_file_actions_t *actions, \
                      const posix_spawnattr_t *attributes, char *const arguments[],              \
                      char *const environment[]) {                                               \
    pid_t child = 0;                                                                             \
    const int error = STARTING_CHILD(                                                            \
        REAL(function)(&child, program, actions, attributes, arguments, environment));           \
    return started(error, child, id);                                                            \
  }

SPAWNING(posix_spawn)
SPAWNING(posix_spawnp)

EXPORT pid_t wait4(pid_t child, int *status, int options, struct rusage *usage) {
  return ids_to_recorded(AWAITING_CHILD(!(options & WNOHANG),
                                        REAL(wait4)(ids_to_live(child), status, options, usage)));
}

EXPORT pid_t wait3(int *status, int options, struct rusage *usage) {
  return wait4(-1, status, options, usage);
}

EXPORT pid_t waitpid(pid_t child, int *status, int options) {
  return wait4(child, status, options, NULL);
}

EXPORT pid_t wait(int *status) {
  return wait4(-1, status, 0, NULL);
}

EXPORT int waitid(idtype_t type, id_t id, siginfo_t *info, int options) {
  if (type == P_PID || type == P_PGID) id = (id_t)ids_to_live((pid_t)id);
  const int result = AWAITING_CHILD(!(options & WNOHANG), REAL(waitid)(type, id, info, options));
  if (result == 0 && info) info->si_pid = ids_to_recorded(info->si_pid);
  return result;
}
