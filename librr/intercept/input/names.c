/* The calls that add a name to a folder or take one away. A replay finds what the recording left,
 * and other threads may be quicker this time, so the program gets the recorded result. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "intercept/input/ids.h"
#include "intercept/input/input.h"

/* For a call that a replay makes whatever its recorded result. A failure other than `already` is
 * the replay's own, which the program should hear of. */
static int as_recorded(const char *path, int result, int already) {
  const int64_t live = or_errno(result);
  const int recorded = INPUT(with_errno(live), SOURCE_LISTING,
                             .detail = input_question_about(path, live != -EFAULT));
  return live == 0 || live == -already ? recorded : (int)with_errno(live);
}

EXPORT int mkdirat(int directory, const char *path, mode_t mode) {
  return as_recorded(path, REAL(mkdirat)(directory, path, mode), EEXIST);
}

EXPORT int mkdir(const char *path, mode_t mode) {
  return mkdirat(AT_FDCWD, path, mode);
}

EXPORT int mkfifoat(int directory, const char *path, mode_t mode) {
  FORWARD_BEFORE(EDITION_SECOND, mkfifoat, directory, path, mode);
  return as_recorded(path, REAL(mkfifoat)(directory, path, mode), EEXIST);
}

EXPORT int mkfifo(const char *path, mode_t mode) {
  return mkfifoat(AT_FDCWD, path, mode);
}

EXPORT int unlinkat(int directory, const char *path, int flags) {
  FORWARD_BEFORE(EDITION_SECOND, unlinkat, directory, path, flags);
  return as_recorded(path, REAL(unlinkat)(directory, path, flags), ENOENT);
}

EXPORT int unlink(const char *path) {
  return unlinkat(AT_FDCWD, path, 0);
}

EXPORT int rmdir(const char *path) {
  return unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

EXPORT int remove(const char *path) {
  FORWARD_BEFORE(EDITION_SECOND, remove, path);
  return as_recorded(path, REAL(remove)(path), ENOENT);
}

/* A replay makes these only if they succeeded: threads may compete for a file by renaming it. */
#define NAMING(function, parameters, path, ...)                                               \
  EXPORT int function parameters {                                                            \
    FORWARD_BEFORE(EDITION_SECOND, function, __VA_ARGS__);                                    \
    struct input input = {SOURCE_LISTING, input_question_about(path, path_is_readable(path)), \
                          .is_redone = true};                                                 \
    const bool replayed = input_replay(&input);                                               \
    if (replayed && input.result < 0) return (int)with_errno(input.result);                   \
    const int64_t live = or_errno(REAL(function)(__VA_ARGS__));                               \
    if (!replayed) input_record(&input, live);                                                \
    const bool is_done_already = live == -ENOENT || live == -EEXIST || live == -ENOTEMPTY;    \
    return replayed && is_done_already ? 0 : (int)with_errno(live);                           \
  }

NAMING(renameat2, (int from, const char *old, int to, const char *new, unsigned flags), new, from,
       old, to, new, flags)
NAMING(linkat, (int from, const char *old, int to, const char *new, int flags), new, from, old, to,
       new, flags)
NAMING(symlinkat, (const char *target, int to, const char *new), new, target, to, new)

EXPORT int renameat(int from, const char *old, int to, const char *new) {
  return renameat2(from, old, to, new, 0);
}

EXPORT int rename(const char *old, const char *new) {
  return renameat2(AT_FDCWD, old, AT_FDCWD, new, 0);
}

EXPORT int link(const char *old, const char *new) {
  return linkat(AT_FDCWD, old, AT_FDCWD, new, 0);
}

EXPORT int symlink(const char *target, const char *new) {
  return symlinkat(target, AT_FDCWD, new);
}
