/* The program's own mappings. These wrappers go straight to the kernel, since another allocator
 * calls them while it starts, when dlsym could call it back. */
#include <stdarg.h>
#include <sys/mman.h>

#include "intercept/input/snapshot.h"
#include "intercept/intercept.h"
#include "runtime/heap/mapping.h"
#include "runtime/observe/observe.h"

static void *finish(long result) {
  if (!syscall_failed(result)) return (void *)result;
  errno = (int)-result;
  return MAP_FAILED;
}

static bool leaves_the_choice(const void *address, int flags) {
  enum { PLAIN = MAP_TYPE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_POPULATE | MAP_STACK | MAP_LOCKED };
  return !address && !(flags & ~PLAIN);
}

/* A place that turns out to be occupied is left taken, so that it is not offered again. */
static long map_at_place(size_t size, int protection, int flags, int descriptor, off_t offset) {
  void *place = mapping_place(size);
  if (!place) return -EEXIST;
  const long result =
      SYSCALL(SYS_mmap, place, size, protection, flags | MAP_FIXED_NOREPLACE, descriptor, offset);
  if (syscall_failed(result) && result != -EEXIST) mapping_vacate(place, size);
  return result;
}

EXPORT void *mmap(void *address, size_t size, int protection, int flags, int descriptor,
                  off_t offset) {
  if (flags & MAP_SHARED && protection & PROT_WRITE) runtime_note_gap(GAP_SHARED_MEMORY);
  if (!(flags & MAP_ANONYMOUS) && snapshot_is_needed(descriptor, protection, flags))
    return snapshot_map(address, size, protection, flags, descriptor, offset);
  long result = -EEXIST;
  if (leaves_the_choice(address, flags))
    result = map_at_place(size, protection, flags, descriptor, offset);
  if (syscall_failed(result))
    result = SYSCALL(SYS_mmap, address, size, protection, flags, descriptor, offset);
  if (observe_is_on() && !syscall_failed(result)) observe_fresh_memory((uintptr_t)result, size);
  return finish(result);
}

EXPORT void *mmap64(void *address, size_t size, int protection, int flags, int descriptor,
                    off64_t offset) __attribute__((alias("mmap")));

EXPORT int munmap(void *address, size_t size) {
  if (finish(SYSCALL(SYS_munmap, address, size)) == MAP_FAILED) return -1;
  mapping_vacate(address, size);
  return 0;
}

static long grow(void *address, size_t old_size, size_t new_size) {
  if (mapping_grow(address, old_size, new_size)) {
    const long result = SYSCALL(SYS_mremap, address, old_size, new_size, 0);
    if (!syscall_failed(result)) return result;
  }
  const long place = map_at_place(new_size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (syscall_failed(place)) return place;
  const long result =
      SYSCALL(SYS_mremap, address, old_size, new_size, MREMAP_MAYMOVE | MREMAP_FIXED, place);
  if (syscall_failed(result)) munmap((void *)place, new_size);
  return result;
}

EXPORT void *mremap(void *address, size_t old_size, size_t new_size, int flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  void *target = flags & (MREMAP_FIXED | MREMAP_DONTUNMAP) ? va_arg(arguments, void *) : NULL;
  va_end(arguments);
  long result = -EEXIST;
  if (local.thread && flags == MREMAP_MAYMOVE && old_size && new_size > old_size)
    result = grow(address, old_size, new_size);
  if (syscall_failed(result))
    result = SYSCALL(SYS_mremap, address, old_size, new_size, flags, target);
  if (!syscall_failed(result) && !(flags & MREMAP_DONTUNMAP))
    mapping_shrink(address, old_size, (void *)result == address ? new_size : 0);
  if (observe_is_on() && !syscall_failed(result) && (void *)result != address)
    observe_fresh_memory((uintptr_t)result, new_size);
  return finish(result);
}
