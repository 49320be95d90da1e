/* Temporary files. A replay makes them under the recorded names. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "intercept/input/descriptor.h"
#include "intercept/input/fingerprint.h"

static struct input name_in(char *template) {
  return (struct input){SOURCE_TEMPORARY, .data = template, .size = strlen(template),
                        .is_redone = true};
}

/* The recording, or an earlier replay, may have left its own behind. */
static int make_again(const char *path, int flags) {
  SYSCALL(SYS_unlinkat, AT_FDCWD, path, 0);
  const int descriptor = (int)SYSCALL(SYS_openat, AT_FDCWD, path,
                                      (flags & ~O_ACCMODE) | O_RDWR | O_CREAT | O_EXCL, 0600);
  if (descriptor < 0) fingerprint_note_missing(path, -descriptor);
  return descriptor;
}

EXPORT int mkostemps(char *template, int suffix, int flags) {
  FORWARD_UNTRACKED(mkostemps, template, suffix, flags);
  struct input input = name_in(template);
  int descriptor = 0;
  if (input_replay(&input)) {
    descriptor = input.result < 0 ? (int)input.result : make_again(template, flags);
  } else {
    descriptor = (int)or_errno(REAL(mkostemps)(template, suffix, flags));
    input_record(&input, descriptor < 0 ? descriptor : 0);
  }
  return (int)with_errno(
      descriptor_adopt(descriptor, description_new(DESCRIPTOR_FILE, TRACK_NAMELESS, 0)));
}
ALSO_NAMED(mkostemps64, mkostemps);

EXPORT int mkstemps(char *template, int suffix) {
  return mkostemps(template, suffix, 0);
}
ALSO_NAMED(mkstemps64, mkstemps);

EXPORT int mkostemp(char *template, int flags) {
  return mkostemps(template, 0, flags);
}
ALSO_NAMED(mkostemp64, mkostemp);

EXPORT int mkstemp(char *template) {
  return mkostemps(template, 0, 0);
}
ALSO_NAMED(mkstemp64, mkstemp);

/* One that was left behind will do, if nobody else can have put it there. */
static int make_directory_again(const char *path) {
  const int result = (int)SYSCALL(SYS_mkdirat, AT_FDCWD, path, 0700);
  struct stat status = {0};
  if (result == -EEXIST &&
      SYSCALL(SYS_newfstatat, AT_FDCWD, path, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
      S_ISDIR(status.st_mode) && status.st_uid == SYSCALL(SYS_geteuid))
    return 0;
  if (result < 0) fingerprint_note_missing(path, -result);
  return result;
}

EXPORT char *mkdtemp(char *template) {
  struct input input = name_in(template);
  if (!input_replay(&input)) {
    input_record(&input, REAL(mkdtemp)(template) ? 0 : -errno);
  } else if (input.result == 0) {
    input.result = make_directory_again(template);
  }
  return with_errno(input.result) < 0 ? NULL : template;
}

/* For the calls that only invent a name: a replay has libc do so too, and then overwrites it. */
static char *recorded_name(char *name) {
  if (name) INPUT(0, SOURCE_TEMPORARY, 0, name, .size = strlen(name));
  return name;
}

EXPORT char *mktemp(char *template) {
  return recorded_name(REAL(mktemp)(template));
}

EXPORT char *tmpnam(char name[L_tmpnam]) {
  return recorded_name(REAL(tmpnam)(name));
}

EXPORT char *tmpnam_r(char name[L_tmpnam]) {
  return recorded_name(REAL(tmpnam_r)(name));
}

EXPORT char *tempnam(const char *directory, const char *prefix) {
  return recorded_name(REAL(tempnam)(directory, prefix));
}
