#include "intercept/input/ids.h"

#include <sched.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "intercept/input/input.h"

enum question { ID_PROCESS, ID_THREAD, ID_PARENT, ID_GROUP, ID_SESSION, ID_CHILD };

enum { CELLS = 1 << 16 };

/* The kernel hands ids out in turn, so those that are in use together rarely share a cell. A cell
 * has the key in its upper half. */
struct table {
  uint64_t cells[CELLS];
};

static struct table to_live, to_recorded;
static bool any_is_paired;

static void put(struct table *table, pid_t key, pid_t value) {
  const uint64_t cell = (uint64_t)key << 32 | (uint32_t)value;
  if (load_relaxed(&table->cells[key % CELLS]) != cell)
    store_relaxed(&table->cells[key % CELLS], cell);
}

static void pair(pid_t recorded, pid_t live) {
  if (recorded <= 0 || live <= 0) return;
  if (!load_relaxed(&any_is_paired)) store_relaxed(&any_is_paired, true);
  put(&to_live, recorded, live);
  put(&to_recorded, live, recorded);
}

static pid_t translate(const struct table *table, pid_t id) {
  if (id == INT_MIN) return id;
  if (id < 0) return -translate(table, -id);
  const pid_t recorded = runtime.channel ? runtime.channel->io.recorded_process : 0;
  if (recorded) pair(recorded, runtime.process); /* it may have been learnt before an exec */
  const uint64_t cell = load_relaxed(&table->cells[id % CELLS]);
  return cell >> 32 == (uint64_t)id ? (pid_t)(uint32_t)cell : id;
}

pid_t ids_to_live(pid_t id) {
  return translate(&to_live, id);
}

pid_t ids_to_recorded(pid_t id) {
  return translate(&to_recorded, id);
}

static pid_t show(enum question question, pid_t live) {
  if (!input_is_event()) return ids_to_recorded(live);
  const pid_t shown = INPUT(ids_to_recorded(live), SOURCE_ID, .detail = question);
  if (shown == live) return shown;
  pair(shown, live);
  if (live == runtime.process) store_relaxed(&runtime.channel->io.recorded_process, shown);
  return shown;
}

pid_t ids_of_child(pid_t child) {
  return child > 0 ? show(ID_CHILD, child) : child;
}

static char *put_number(char *out, pid_t number) {
  if (number >= 10) out = put_number(out, number / 10);
  *out = (char)('0' + number % 10);
  return out + 1;
}

/* Copies `prefix` and translates the id after it, if that is how *in goes on. */
static bool translate_part(const char **in, char **out, const char *prefix) {
  if (strncmp(*in, prefix, strlen(prefix)) != 0) return false;
  const char *word = *in + strlen(prefix);
  const size_t length = strcspn(word, "/");
  *out = stpcpy(*out, prefix);
  *in = word + length;
  if (length == 0 || length > 9 || strspn(word, "0123456789") != length) {
    *out = mempcpy(*out, word, length);
    return true;
  }
  pid_t id = 0;
  for (size_t i = 0; i < length; i++) id = id * 10 + (word[i] - '0');
  *out = put_number(*out, ids_to_live(id));
  return true;
}

bool path_is_readable(const char *path) {
  return path && SYSCALL(SYS_faccessat, -1, path, F_OK) != -EFAULT;
}

static bool ids_may_differ(void) {
  return load_relaxed(&any_is_paired) ||
         (runtime.channel && load_relaxed(&runtime.channel->io.recorded_process));
}

const char *ids_in_path(const char *path, char buffer[IDS_PATH_BYTES]) {
  enum { GROWTH = 2 * sizeof "2147483647" };
  const char *rest = path;
  char *out = buffer;
  if (!ids_may_differ() || !path_is_readable(path) || strlen(path) >= IDS_PATH_BYTES - GROWTH ||
      !translate_part(&rest, &out, "/proc/"))
    return path;
  translate_part(&rest, &out, "/task/");
  stpcpy(out, rest);
  return buffer;
}

EXPORT pid_t getpid(void) {
  return show(ID_PROCESS, (pid_t)SYSCALL(SYS_getpid));
}

EXPORT pid_t gettid(void) {
  return show(ID_THREAD, (pid_t)SYSCALL(SYS_gettid));
}

EXPORT pid_t getppid(void) {
  return show(ID_PARENT, (pid_t)SYSCALL(SYS_getppid));
}

EXPORT pid_t getpgid(pid_t process) {
  const pid_t group = REAL(getpgid)(ids_to_live(process));
  return group < 0 ? group : show(ID_GROUP, group);
}

EXPORT pid_t getpgrp(void) {
  return getpgid(0);
}

EXPORT pid_t getsid(pid_t process) {
  const pid_t session = REAL(getsid)(ids_to_live(process));
  return session < 0 ? session : show(ID_SESSION, session);
}

/* The calls that take an id, apart from those that send a signal or wait for a child. */

EXPORT int setpgid(pid_t process, pid_t group) {
  return REAL(setpgid)(ids_to_live(process), ids_to_live(group));
}

EXPORT int tcsetpgrp(int terminal, pid_t group) {
  return REAL(tcsetpgrp)(terminal, ids_to_live(group));
}

static id_t live_target(__priority_which_t which, id_t target) {
  return which == PRIO_USER ? target : (id_t)ids_to_live((pid_t)target);
}

EXPORT int getpriority(__priority_which_t which, id_t target) {
  return REAL(getpriority)(which, live_target(which, target));
}

EXPORT int setpriority(__priority_which_t which, id_t target, int priority) {
  return REAL(setpriority)(which, live_target(which, target), priority);
}

EXPORT int prlimit(pid_t process, enum __rlimit_resource resource, const struct rlimit *wanted,
                   struct rlimit *before) {
  return REAL(prlimit)(ids_to_live(process), resource, wanted, before);
}

EXPORT int prlimit64(pid_t process, enum __rlimit_resource resource, const struct rlimit64 *wanted,
                     struct rlimit64 *before) {
  return REAL(prlimit64)(ids_to_live(process), resource, wanted, before);
}

EXPORT int clock_getcpuclockid(pid_t process, clockid_t *clock) {
  return REAL(clock_getcpuclockid)(ids_to_live(process), clock);
}

EXPORT int sched_getscheduler(pid_t thread) {
  return REAL(sched_getscheduler)(ids_to_live(thread));
}

EXPORT int sched_setscheduler(pid_t thread, int policy, const struct sched_param *parameters) {
  return REAL(sched_setscheduler)(ids_to_live(thread), policy, parameters);
}

EXPORT int sched_getparam(pid_t thread, struct sched_param *parameters) {
  return REAL(sched_getparam)(ids_to_live(thread), parameters);
}

EXPORT int sched_setparam(pid_t thread, const struct sched_param *parameters) {
  return REAL(sched_setparam)(ids_to_live(thread), parameters);
}
