/* The entry points that _FORTIFY_SOURCE compiles calls into. Those of libc would
 * go straight to the kernel. */
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "intercept/input/input.h"

void __chk_fail(void) __attribute__((noreturn));

#define CHECKED(type, name, parameters, is_safe, call) \
  EXPORT type name parameters;                         \
  type name parameters {                               \
    if (!(is_safe)) __chk_fail();                      \
    return call;                                       \
  }

CHECKED(ssize_t, __read_chk, (int file, void *bytes, size_t size, size_t room), size <= room,
        read(file, bytes, size))
CHECKED(ssize_t, __pread_chk, (int file, void *bytes, size_t size, off_t offset, size_t room),
        size <= room, pread(file, bytes, size, offset))
CHECKED(ssize_t, __pread64_chk, (int file, void *bytes, size_t size, off_t offset, size_t room),
        size <= room, pread(file, bytes, size, offset))
CHECKED(ssize_t, __recv_chk, (int file, void *bytes, size_t size, size_t room, int flags),
        size <= room, recv(file, bytes, size, flags))
CHECKED(ssize_t, __recvfrom_chk,
        (int file, void *bytes, size_t size, size_t room, int flags, struct sockaddr *sender,
         socklen_t *sender_size),
        size <= room, recvfrom(file, bytes, size, flags, sender, sender_size))
CHECKED(int, __poll_chk, (struct pollfd * files, nfds_t count, int timeout, size_t room),
        count <= room / sizeof *files, poll(files, count, timeout))
CHECKED(int, __ppoll_chk,
        (struct pollfd * files, nfds_t count, const struct timespec *timeout, const sigset_t *mask,
         size_t room),
        count <= room / sizeof *files, ppoll(files, count, timeout, mask))
CHECKED(int, __gethostname_chk, (char *name, size_t size, size_t room), size <= room,
        gethostname(name, size))
CHECKED(ssize_t, __readlink_chk, (const char *path, char *target, size_t size, size_t room),
        size <= room, readlink(path, target, size))
CHECKED(int, __open_2, (const char *path, int flags), !__OPEN_NEEDS_MODE(flags), open(path, flags))
CHECKED(int, __open64_2, (const char *path, int flags), !__OPEN_NEEDS_MODE(flags),
        open(path, flags))
CHECKED(int, __openat_2, (int directory, const char *path, int flags), !__OPEN_NEEDS_MODE(flags),
        openat(directory, path, flags))
CHECKED(int, __openat64_2, (int directory, const char *path, int flags), !__OPEN_NEEDS_MODE(flags),
        openat(directory, path, flags))
