#include "intercept/input/snapshot.h"

#include <sys/mman.h>
#include <unistd.h>

#include "intercept/input/descriptor.h"
#include "intercept/input/fingerprint.h"

bool snapshot_is_needed(int descriptor, int protection, int flags) {
  if (!local.thread || !descriptors_are_tracked()) return false;
  HELD(description) = descriptor_find(descriptor);
  if (description && description->change) fingerprint_note_read(description->change);
  /* What is shared must stay so, unless it can only be there to be read once. */
  if (flags & MAP_SHARED && (protection & PROT_WRITE || descriptor != STDIN_FILENO)) return false;
  struct stat status;
  return descriptor_is_outside(descriptor) && fstat(descriptor, &status) == 0 &&
         S_ISREG(status.st_mode);
}

void *snapshot_map(void *address, size_t size, int protection, int flags, int descriptor,
                   off_t offset) {
  uint8_t *copy = mmap(address, size, PROT_READ | PROT_WRITE,
                       (flags & ~MAP_TYPE) | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (copy == MAP_FAILED) return copy;
  ssize_t part = 1;
  for (size_t done = 0; done < size && part > 0; done += (size_t)part)
    part = pread(descriptor, copy + done, size - done, offset + (off_t)done);
  if (part >= 0 && mprotect(copy, size, protection) == 0) return copy;
  const int cause = errno;
  munmap(copy, size);
  errno = cause;
  return MAP_FAILED;
}
