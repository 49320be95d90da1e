#include "intercept/input/opening.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "intercept/input/blocking.h"
#include "intercept/input/fingerprint.h"
#include "intercept/input/ids.h"
#include "intercept/input/pipe.h"
#include "support/basics.h"

/* The payload of the event; part of the trace format. */
struct finding {
  uint8_t kind, has_fingerprint, unused[6];
  struct fingerprint fingerprint;
};

enum { MEMORY_DEVICES = 1, NULL_DEVICE = 3, ZERO_DEVICE = 5 };

enum { READER_TRIES = 2000 }; /* of a millisecond each */

/* For a path such as /dev/stdin or /dev/fd/63; else -1. */
static int descriptor_named(const char *path) {
  static const char *const standard[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
  for (int number = STDIN_FILENO; number <= STDERR_FILENO; number++)
    if (strcmp(path, standard[number]) == 0) return number;
  const char *digits = after_prefix(path, "/dev/fd/");
  if (!digits) digits = after_prefix(path, "/proc/self/fd/");
  if (!digits || !*digits || strlen(digits) > 9 || digits[strspn(digits, "0123456789")]) return -1;
  int number = 0;
  for (; *digits; digits++) number = number * 10 + (*digits - '0');
  return number;
}

static bool is_made_by_kernel(int descriptor, const struct stat *status) {
  struct statfs system = {0};
  if (status->st_blocks || SYSCALL(SYS_fstatfs, descriptor, &system) < 0) return false;
  return system.f_type == PROC_SUPER_MAGIC || system.f_type == SYSFS_MAGIC ||
         system.f_type == CGROUP_SUPER_MAGIC || system.f_type == CGROUP2_SUPER_MAGIC;
}

/* Those must tell the truth about this run's addresses. */
static bool describes_memory(const char *path) {
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  return !strcmp(name, "maps") || !strcmp(name, "mem") || !strcmp(name, "pagemap");
}

static void examine_device(dev_t device, struct finding *finding) {
  const unsigned which = major(device) == MEMORY_DEVICES ? minor(device) : 0;
  if (which != NULL_DEVICE && which != ZERO_DEVICE) finding->kind = DESCRIPTOR_OUTSIDE;
}

static struct finding examine(const struct opening *opening, int descriptor) {
  struct finding finding = {.kind = DESCRIPTOR_FILE};
  struct stat status = {0};
  if (opening->flags & O_PATH || SYSCALL(SYS_fstat, descriptor, &status) < 0) return finding;
  if (descriptor_is_outside(descriptor_named(opening->path))) {
    finding.kind = DESCRIPTOR_OUTSIDE;
  } else if (S_ISFIFO(status.st_mode)) {
    finding.kind = DESCRIPTOR_PIPE;
  } else if (S_ISCHR(status.st_mode)) {
    examine_device(status.st_rdev, &finding);
  } else if (S_ISREG(status.st_mode) && is_made_by_kernel(descriptor, &status)) {
    if (!describes_memory(opening->path)) finding.kind = DESCRIPTOR_OUTSIDE;
  } else if (S_ISREG(status.st_mode) && local.thread && runtime.mode & MODE_LOG) {
    finding.has_fingerprint =
        (opening->flags & O_ACCMODE) != O_WRONLY && !(opening->flags & O_TRUNC);
    if (finding.has_fingerprint) finding.fingerprint = fingerprint_take(descriptor, &status);
  }
  return finding;
}

/* Its ends are opened one by one, so a named pipe keeps its hub for good. */
static struct description *end_of_named_pipe(uint64_t name) {
  enum { HUBS = 64 };
  static struct description *hubs[HUBS];
  struct description **hub = &hubs[name % HUBS], *none = NULL;
  if (!load_acquire(hub)) {
    struct description *const made = description_new(DESCRIPTOR_PIPE, TRACK_NAMELESS, 0);
    made->mixed = true; /* anyone may open it */
    if (!compare_exchange(hub, &none, made)) description_release(&made);
  }
  return pipe_new_end(*hub, 0);
}

static struct description *describe(const struct opening *opening, uint64_t name,
                                    const struct finding *finding) {
  HELD(original) = descriptor_find(descriptor_named(opening->path));
  if (original && original->kind == finding->kind && original->kind != DESCRIPTOR_FILE)
    return description_share(original);
  if (finding->kind == DESCRIPTOR_PIPE) return end_of_named_pipe(name);
  if (finding->kind == DESCRIPTOR_OUTSIDE)
    return description_new(DESCRIPTOR_OUTSIDE, TRACK_OUTSIDE, 0);
  const uint32_t traits = (opening->flags & O_APPEND ? TRAIT_SHARES_GATE : 0U) |
                          ((opening->flags & O_ACCMODE) == O_WRONLY ? TRAIT_WRITTEN : 0U);
  return description_new(DESCRIPTOR_FILE,
                         TRACK_FIRST_FILE + name % (TRACK_COUNT - TRACK_FIRST_FILE), traits);
}

/* Opening it as the program asked could wait for ever. A writer gives the reader a while to come,
 * if that can be a thread or a child. */
static int open_if_there(const struct opening *opening, const char *path) {
  const int stand_in = opening->call(opening, "/dev/null");
  if (stand_in < 0) return stand_in;
  const int flags = (opening->flags & ~(O_CREAT | O_EXCL)) | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
  const bool reader_may_come = has_had_threads() || load_relaxed(&runtime.channel->gaps);
  long real = SYSCALL(SYS_openat, opening->directory, path, flags);
  for (int tries = 0; real == -ENXIO && reader_may_come && tries < READER_TRIES; tries++) {
    nap(MILLISECOND);
    real = SYSCALL(SYS_openat, opening->directory, path, flags);
  }
  if (real < 0) return stand_in;
  SYSCALL(SYS_fcntl, real, F_SETFL, opening->flags);
  SYSCALL(SYS_dup3, real, stand_in, opening->flags & O_CLOEXEC);
  SYSCALL(SYS_close, real);
  return stand_in;
}

/* The recording made this file, and may have left it behind. */
static void clear_the_way(const struct opening *opening, const char *path) {
  struct stat status = {0};
  if (SYSCALL(SYS_newfstatat, opening->directory, path, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
      S_ISREG(status.st_mode))
    SYSCALL(SYS_unlinkat, opening->directory, path, 0);
}

static int open_again(const struct opening *opening, const char *path, int recorded,
                      const struct finding *finding) {
  if (recorded < 0) {
    opening->call(opening, ""); /* for whatever else a failure does */
    return recorded;
  }
  if (finding->kind != DESCRIPTOR_FILE) return open_if_there(opening, path);
  if (opening->flags & O_CREAT && opening->flags & O_EXCL) clear_the_way(opening, path);
  const int descriptor = opening->call(opening, path);
  if (descriptor < 0) fingerprint_note_missing(opening->path, -descriptor);
  return descriptor;
}

int opening_perform(const struct opening *opening) {
  const int error = errno;
  char buffer[IDS_PATH_BYTES];
  const char *const path = ids_in_path(opening->path, buffer);
  if (!descriptors_are_tracked() || !path_is_readable(path)) return opening->call(opening, path);
  const uint64_t name = digest_bytes(opening->path, strlen(opening->path));
  struct finding finding = {0};
  struct input input = {SOURCE_OPEN, (uint32_t)name, &finding, .size = sizeof finding,
                        .is_redone = true};
  cancel_point();
  const bool replayed = input_replay(&input);
  int descriptor = 0;
  if (replayed) {
    descriptor = open_again(opening, path, (int)input.result, &finding);
  } else {
    descriptor = CANCELLABLE(opening->call(opening, path));
    if (descriptor >= 0) finding = examine(opening, descriptor);
    if (!finding.has_fingerprint) input.size = offsetof(struct finding, unused);
    input_record(&input, descriptor < 0 ? descriptor : 0);
  }
  errno = error;
  if (descriptor < 0) return descriptor;

  struct description *const description = describe(opening, name, &finding);
  description_note_move(description);
  if (replayed && finding.has_fingerprint)
    description->change = fingerprint_check(&finding.fingerprint, descriptor, opening->path,
                                            (opening->flags & O_ACCMODE) == O_RDONLY);
  if (!opening->keeps_number) return descriptor_adopt(descriptor, description);
  descriptor_install(descriptor, description);
  return descriptor;
}
