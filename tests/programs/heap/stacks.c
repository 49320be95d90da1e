/* Threads create threads, joined and detached and with all sorts of stacks, in an order that
 * varies. It checks what each got, and prints a hash of their stacks, thread-local addresses and
 * ids. */
#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "common.h"

enum { PARENTS = 3, CHILDREN = 24, OWN_STACK = 1 << 18 };
struct wish {
  size_t size, guard;
  char *low;
};
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static uint64_t hash;
static int ended;
static _Thread_local int fresh;

static void check_stack(const struct wish *wish, const char *here) {
  pthread_attr_t attributes;
  void *low = NULL;
  size_t size = 0, guard = 0;
  assert(pthread_getattr_np(pthread_self(), &attributes) == 0);
  pthread_attr_getstack(&attributes, &low, &size);
  pthread_attr_getguardsize(&attributes, &guard);
  pthread_attr_destroy(&attributes);
  assert((char *)low < here && here < (char *)low + size && size >= wish->size);
  assert(wish->low ? low == wish->low : guard >= wish->guard);
  if (wish->low || !wish->guard) return;
  /* The kernel tells whether a byte can be read, without a crash. */
  assert(syscall(SYS_faccessat, AT_FDCWD, (char *)low - 1, F_OK) != 0 && errno == EFAULT);
}

static void *child(void *wish) {
  const char here = 0;
  assert(fresh++ == 0);
  check_stack(wish, &here);
  free(wish);
  pthread_mutex_lock(&lock);
  hash = mix(mix(mix(hash, (uintptr_t)&here), (uintptr_t)&fresh), pthread_self());
  ended++;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&lock);
  return NULL;
}

static void *parent(void *unused) {
  for (size_t i = 0; i < CHILDREN; i++) {
    char *own = i % 6 == 0 ? aligned_alloc(1 << 16, OWN_STACK) : NULL;
    struct wish *wish = malloc(sizeof *wish);
    *wish = (struct wish){own ? OWN_STACK : (2 + i % 5) << 17, i % 4 << 16, own};
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, wish->size);
    pthread_attr_setguardsize(&attributes, wish->guard);
    if (own) pthread_attr_setstack(&attributes, own, OWN_STACK);
    if (i % 3 == 1) pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_t id = 0;
    assert(pthread_create(&id, &attributes, child, wish) == 0);
    pthread_attr_destroy(&attributes);
    if (i % 2) sched_yield();
    if (i % 3 == 0) pthread_join(id, NULL);
    if (i % 3 == 2) pthread_detach(id);
    free(own);
  }
  return unused;
}

int main(void) {
  run_threads(PARENTS, parent);
  pthread_mutex_lock(&lock);
  while (ended < PARENTS * CHILDREN) pthread_cond_wait(&changed, &lock);
  printf("%016lx\n", hash);
}
