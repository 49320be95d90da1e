/* Forks while other threads contend for a mutex that its fork handlers take. Each child uses that
 * mutex, and threads of its own. */
#include <sys/wait.h>
#include <unistd.h>

#include "common.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static uint64_t hash;

static void lock(void) {
  pthread_mutex_lock(&mutex);
}

static void unlock(void) {
  pthread_mutex_unlock(&mutex);
}

static void *mix_in(void *me) {
  for (int i = 0; i < 5000; i++) {
    lock();
    hash = mix(hash, (uintptr_t)me);
    unlock();
  }
  return NULL;
}

static void *work(void *me) {
  for (int i = 0; i < 4; i++) {
    const pid_t child = me ? 1 : fork();
    if (child == 0) run_threads(2, mix_in);
    if (child == 0) _exit(7);
    mix_in(me);
    int status = 0;
    if (!me && (waitpid(child, &status, 0) != child || WEXITSTATUS(status) != 7)) abort();
  }
  return NULL;
}

int main(void) {
  pthread_atfork(lock, unlock, unlock);
  run_threads(3, work);
  printf("%016lx\n", hash);
}
