/* The calls that look at a file without reading it. Its size is live, like its contents.
 * That it was missing comes from the trace, since the recording may have gone on to make it. So do
 * its dates: they change when it is only read or copied, and a folder's when the trace is put into
 * it. A path under /proc may hold a recorded id. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "intercept/input/descriptor.h"
#include "intercept/input/fingerprint.h"
#include "intercept/input/ids.h"

/* An event whatever the result, so that a file which has come or gone shifts no other query.
 * Returns `result`, unless the recorded call failed. `dates` may be NULL. */
static int as_recorded(const char *path, int result, void *dates, size_t size) {
  const int64_t live = or_errno(result);
  const enum source source = dates ? SOURCE_DATES : SOURCE_LISTING;
  const uint32_t question = input_question_about(path, live != -EFAULT) + (uint32_t)size;
  if (INPUT(with_errno(live), source, question, dates, .size = size) != 0) return -1;
  if (live < 0 && live != -EFAULT && path) fingerprint_note_unseen(path, (int)-live);
  return (int)with_errno(live);
}

static int with_dates(const char *path, int result, struct stat *status) {
  struct timespec dates[3] = {0};
  if (result == 0)
    dates[0] = status->st_atim, dates[1] = status->st_mtim, dates[2] = status->st_ctim;
  result = as_recorded(path, result, dates, sizeof dates);
  if (result == 0 && dates[2].tv_sec)
    status->st_atim = dates[0], status->st_mtim = dates[1], status->st_ctim = dates[2];
  return result;
}

EXPORT int fstat(int descriptor, struct stat *status) {
  if (descriptor_is_outside(descriptor))
    return INPUT(REAL(fstat)(descriptor, status), SOURCE_DESCRIPTOR, 0, status,
                 .size = sizeof *status);
  const int result = with_dates(NULL, REAL(fstat)(descriptor, status), status);
  if (result == 0 && descriptor_is_growing(descriptor))
    INPUT(0, SOURCE_KERNEL, KERNEL_FILE_SIZE, &status->st_size, .size = sizeof status->st_size);
  return result;
}

EXPORT int fstatat(int directory, const char *path, struct stat *status, int flags) {
  char buffer[IDS_PATH_BYTES];
  const char *const live = ids_in_path(path, buffer);
  if (flags & AT_EMPTY_PATH && directory >= 0 && (!live || !*live)) return fstat(directory, status);
  return with_dates(path, REAL(fstatat)(directory, live, status, flags), status);
}

EXPORT int stat(const char *path, struct stat *status) {
  return fstatat(AT_FDCWD, path, status, 0);
}

EXPORT int lstat(const char *path, struct stat *status) {
  return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

EXPORT int statx(int directory, const char *path, int flags, unsigned mask, struct statx *status) {
  char buffer[IDS_PATH_BYTES];
  int result = REAL(statx)(directory, ids_in_path(path, buffer), flags, mask, status);
  struct statx_timestamp dates[4] = {0}; /* as they lie in the struct */
  uint8_t *const place = (uint8_t *)status + offsetof(struct statx, stx_atime);
  if (result == 0) memcpy(dates, place, sizeof dates);
  result = as_recorded(path, result, dates, sizeof dates);
  if (result == 0 && dates[2].tv_sec) memcpy(place, dates, sizeof dates);
  return result;
}

/* On a 64-bit system, struct stat64 is struct stat. Programs that were built against an older libc
 * also pass a version. */
#define OTHER_FORM(name, parameters, call)          \
  EXPORT int form_##name parameters __asm__(#name); \
  int form_##name parameters {                      \
    return call;                                    \
  }
#define VERSION __attribute__((unused)) int version

OTHER_FORM(fstat64, (int file, struct stat *status), fstat(file, status))
OTHER_FORM(stat64, (const char *path, struct stat *status), stat(path, status))
OTHER_FORM(lstat64, (const char *path, struct stat *status), lstat(path, status))
OTHER_FORM(fstatat64, (int directory, const char *path, struct stat *status, int flags),
           fstatat(directory, path, status, flags))
OTHER_FORM(__fxstat, (VERSION, int file, struct stat *status), fstat(file, status))
OTHER_FORM(__fxstat64, (VERSION, int file, struct stat *status), fstat(file, status))
OTHER_FORM(__xstat, (VERSION, const char *path, struct stat *status), stat(path, status))
OTHER_FORM(__xstat64, (VERSION, const char *path, struct stat *status), stat(path, status))
OTHER_FORM(__lxstat, (VERSION, const char *path, struct stat *status), lstat(path, status))
OTHER_FORM(__lxstat64, (VERSION, const char *path, struct stat *status), lstat(path, status))

EXPORT int access(const char *path, int mode) {
  char buffer[IDS_PATH_BYTES];
  return as_recorded(path, REAL(access)(ids_in_path(path, buffer), mode), NULL, 0);
}

EXPORT int faccessat(int directory, const char *path, int mode, int flags) {
  char buffer[IDS_PATH_BYTES];
  const int result = REAL(faccessat)(directory, ids_in_path(path, buffer), mode, flags);
  return as_recorded(path, result, NULL, 0);
}

#define ON_PATH(type, function, parameters, ...) \
  EXPORT type function parameters {              \
    char buffer[IDS_PATH_BYTES];                 \
    path = ids_in_path(path, buffer);            \
    return REAL(function)(__VA_ARGS__);          \
  }

ON_PATH(ssize_t, readlink, (const char *path, char *target, size_t size), path, target, size)
ON_PATH(ssize_t, readlinkat, (int directory, const char *path, char *target, size_t size),
        directory, path, target, size)
