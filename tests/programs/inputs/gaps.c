/* What a recording notices but does not capture. */
#include <dlfcn.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "inputs/cases.h"

static void none(void) {
  int ends[2];
  assert(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
}

static void child(void) {
  pid_t id = 0;
  assert(posix_spawnp(&id, "true", NULL, NULL, (char *[]){"true", NULL}, environ) == 0);
  assert(wait(NULL) == id);
}

static void sockets(void) {
  for (int i = 0; i < 2; i++) assert(socket(AF_UNIX, SOCK_STREAM, 0) >= 0);
}

static void memory(void) {
  assert(mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0) != MAP_FAILED);
}

static void idle(void *unused) {
  (void)unused;
}

static void openmp(void) {
  void (*parallel)(void (*body)(void *), void *data, unsigned threads, unsigned flags) = NULL;
  *(void **)&parallel = dlsym(dlopen("libgomp.so.1", RTLD_NOW), "GOMP_parallel");
  parallel(idle, NULL, 2, 0);
}

MAIN(CASE(none), CASE(child), CASE(sockets), CASE(memory), CASE(openmp))
