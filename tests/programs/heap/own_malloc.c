/* A program with a malloc of its own, which every block must come from and go back to. */
#include <assert.h>
#include <malloc.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>

#include "common.h"

#define PUBLIC __attribute__((visibility("default"), noinline))

static _Alignas(16) char arena[1 << 22];
static atomic_size_t used;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static uint64_t hash;

static int is_own(const void *block) {
  return (uintptr_t)block - (uintptr_t)arena < sizeof arena;
}

static void *take(size_t size) {
  const size_t start = atomic_fetch_add(&used, (size + 31) / 16 * 16);
  assert(start + size + 16 < sizeof arena);
  memcpy(arena + start, &size, sizeof size);
  return arena + start + 16;
}

PUBLIC void *malloc(size_t size) {
  return take(size);
}

PUBLIC void *calloc(size_t count, size_t each) {
  return take(count * each);
}

PUBLIC void free(void *block) {
  assert(!block || is_own(block));
}

PUBLIC void *realloc(void *block, size_t size) {
  if (!block) return take(size);
  assert(is_own(block));
  const size_t held = ((size_t *)block)[-2];
  return memcpy(take(size), block, held < size ? held : size);
}

static void *work(void *thread) {
  for (int i = 0; i < 200; i++) {
    char *text = NULL;
    assert(asprintf(&text, "%d", i) > 0 && is_own(text));
    assert(is_own(reallocarray(strdup(text), 10, 10)));
    pthread_mutex_lock(&lock);
    hash = mix(hash, (uintptr_t)thread);
    pthread_mutex_unlock(&lock);
    sched_yield();
  }
  return NULL;
}

int main(void) {
  run_threads(3, work);
  printf("%016lx\n", hash);
}
