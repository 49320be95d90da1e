#include "trace/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/memory.h"

/* Adds one call's result to `done`, and says whether to go on. */
static bool progress(ssize_t result, size_t *done) {
  if (result > 0) *done += (size_t)result;
  if (result == 0) errno = EIO;
  return result > 0 || errno == EINTR;
}

bool file_write(int descriptor, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;)
    if (!progress(write(descriptor, (const char *)bytes + done, size - done), &done)) return false;
  return true;
}

bool file_write_at(int descriptor, const void *bytes, size_t size, uint64_t offset) {
  for (size_t done = 0; done < size;) {
    const off_t at = (off_t)(offset + done);
    if (!progress(pwrite(descriptor, (const char *)bytes + done, size - done, at), &done))
      return false;
  }
  return true;
}

bool file_read_at(int descriptor, void *bytes, size_t size, uint64_t offset) {
  for (size_t done = 0; done < size;) {
    const off_t at = (off_t)(offset + done);
    if (!progress(pread(descriptor, (char *)bytes + done, size - done, at), &done)) return false;
  }
  return true;
}

static const char *scratch_directory(void) {
  const char *directory = getenv("TMPDIR");
  return directory && *directory ? directory : "/tmp";
}

int scratch_open(struct error *error) {
  char *path = format_text("%s/librr-XXXXXX", scratch_directory());
  const int descriptor = mkostemp(path, O_CLOEXEC);
  if (descriptor < 0) {
    scratch_fail(error);
  } else {
    unlink(path);
  }
  free(path);
  return descriptor;
}

bool scratch_fail(struct error *error) {
  const char *cause = strerror(errno);
  return fail(error, "cannot use a temporary file in %s: %s (TMPDIR picks another directory)",
              scratch_directory(), cause);
}
