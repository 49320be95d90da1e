/* The calls that make a descriptor without a path. Any other is taken to come from outside. */
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "intercept/input/blocking.h"
#include "intercept/input/numbering.h"
#include "intercept/input/pipe.h"

static int adopt_as(enum descriptor_kind kind, int descriptor) {
  if (descriptor < 0 || !descriptors_are_tracked()) return descriptor;
  if (kind == DESCRIPTOR_SOCKET) runtime_note_gap(GAP_SOCKET);
  return descriptor_adopt(descriptor, description_new(kind, TRACK_NAMELESS, 0));
}

static int adopt_ends(int result, int ends[2], uint32_t traits) {
  if (result < 0 || !descriptors_are_tracked()) return result;
  struct description *first = pipe_new_end(NULL, traits);
  struct description *second = pipe_new_end(first->hub, traits | TRAIT_SECOND_END);
  ends[1] = numbering_make_room(ends[1]);
  ends[0] = descriptor_adopt(ends[0], first);
  ends[1] = descriptor_adopt(ends[1], second);
  return result;
}

EXPORT int pipe2(int ends[2], int flags) {
  return adopt_ends(REAL(pipe2)(ends, flags), ends, 0);
}

EXPORT int pipe(int ends[2]) {
  return pipe2(ends, 0);
}

EXPORT int socketpair(int domain, int type, int protocol, int ends[2]) {
  return adopt_ends(REAL(socketpair)(domain, type, protocol, ends), ends, TRAIT_SOCKET_PAIR);
}

EXPORT int eventfd(unsigned count, int flags) {
  const int descriptor = REAL(eventfd)(count, flags);
  if (descriptor < 0 || !descriptors_are_tracked()) return descriptor;
  struct description *counter = pipe_new_end(NULL, TRAIT_COUNTER);
  counter->hub->own_bytes[0] = count;
  return descriptor_adopt(descriptor, counter);
}

EXPORT int epoll_create1(int flags) {
  return adopt_as(DESCRIPTOR_EPOLL, REAL(epoll_create1)(flags));
}

EXPORT int epoll_create(int size) {
  return adopt_as(DESCRIPTOR_EPOLL, REAL(epoll_create)(size));
}

EXPORT int timerfd_create(clockid_t clock, int flags) {
  return adopt_as(DESCRIPTOR_OUTSIDE, REAL(timerfd_create)(clock, flags));
}

EXPORT int signalfd(int existing, const sigset_t *set, int flags) {
  const int descriptor = REAL(signalfd)(existing, set, flags);
  if (existing != -1 || descriptor < 0 || !descriptors_are_tracked()) return descriptor;
  return descriptor_adopt(descriptor,
                          description_new(DESCRIPTOR_OUTSIDE, TRACK_NAMELESS, TRAIT_SIGNALS));
}

EXPORT int memfd_create(const char *name, unsigned flags) {
  return adopt_as(DESCRIPTOR_FILE, REAL(memfd_create)(name, flags));
}

EXPORT FILE *tmpfile(void) {
  FILE *file = REAL(tmpfile)();
  if (file) file->_fileno = adopt_as(DESCRIPTOR_FILE, file->_fileno);
  return file;
}
ALSO_NAMED(tmpfile64, tmpfile);

EXPORT int shm_open(const char *name, int flags, mode_t mode) {
  const int descriptor = adopt_as(DESCRIPTOR_FILE, REAL(shm_open)(name, flags, mode));
  if (descriptor >= 0) runtime_note_gap(GAP_SHARED_MEMORY);
  return descriptor;
}

EXPORT void *shmat(int segment, const void *address, int flags) {
  if (runtime_takes_over()) runtime_note_gap(GAP_SHARED_MEMORY);
  return REAL(shmat)(segment, address, flags);
}

EXPORT int socket(int domain, int type, int protocol) {
  return adopt_as(DESCRIPTOR_SOCKET, REAL(socket)(domain, type, protocol));
}

EXPORT int accept4(int listener, __SOCKADDR_ARG peer, socklen_t *peer_size, int flags) {
  cancel_point();
  if (local.thread && descriptor_blocks(listener))
    blocking_make_way(&(struct pollfd){.fd = listener, .events = POLLIN}, 1, NULL);
  return adopt_as(DESCRIPTOR_SOCKET, CANCELLABLE(REAL(accept4)(listener, peer, peer_size, flags)));
}

EXPORT int accept(int listener, __SOCKADDR_ARG peer, socklen_t *peer_size) {
  return accept4(listener, peer, peer_size, 0);
}
