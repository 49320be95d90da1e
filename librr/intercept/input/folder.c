/* What a folder lists is an input. If nothing else, the trace itself has been added since. */
#include <dirent.h>
#include <fcntl.h>

#include "intercept/input/descriptor.h"
#include "intercept/input/ids.h"
#include "intercept/input/numbering.h"
#include "runtime/pool.h"

static struct pool entries = POOL_OF(struct dirent);

EXPORT DIR *opendir(const char *path) {
  char buffer[IDS_PATH_BYTES];
  path = ids_in_path(path, buffer);
  FORWARD_UNTRACKED(opendir, path);
  const int descriptor = descriptor_adopt(
      (int)SYSCALL(SYS_openat, AT_FDCWD, path, O_RDONLY | O_NONBLOCK | O_DIRECTORY | O_CLOEXEC),
      description_new(DESCRIPTOR_FILE, TRACK_NAMELESS, 0));
  if (with_errno(descriptor) < 0) return NULL;
  DIR *directory = fdopendir(descriptor);
  if (!directory) descriptor_close(descriptor);
  return directory;
}

EXPORT int close_directory(DIR *directory) __asm__("closedir"); /* which may get NULL */
int close_directory(DIR *directory) {
  FORWARD_UNLESS(descriptors_are_tracked() && directory, closedir, directory);
  HELD(gone) = descriptor_remove(dirfd(directory));
  struct dirent *entry = gone ? exchange(&gone->entry, NULL) : NULL;
  if (entry) pool_give(&entries, entry);
  numbering_free();
  return REAL(closedir)(directory);
}

/* The result is 1 for an entry, and 0 at the end. */
EXPORT struct dirent *readdir(DIR *directory) {
  FORWARD_UNLESS(descriptors_are_tracked() && local.thread, readdir, directory);
  HELD(folder) = descriptor_get(dirfd(directory));
  if (input_is_replayed() && !folder->entry) folder->entry = pool_take(&entries);
  struct input input = {SOURCE_LISTING, .data = folder->entry, .size = sizeof *folder->entry};
  if (!input_replay(&input)) {
    const int before = errno;
    errno = 0;
    struct dirent *const entry = input.data = REAL(readdir)(directory);
    input.size = entry ? offsetof(struct dirent, d_name) + strlen(entry->d_name) + 1 : 0;
    input_record(&input, entry ? 1 : -errno);
    errno = before;
  }
  return with_errno(input.result) > 0 ? input.data : NULL;
}

EXPORT struct dirent64 *readdir64(DIR *directory) {
  return (struct dirent64 *)readdir(directory); /* the same on a 64-bit system */
}
