/* Threads swap blocks of every size and origin through a table, so most are freed by another thread
 * than their own. It checks their contents, and prints a hash of all addresses.
 * usage: exchange [threads] [rounds] */
#include <assert.h>
#include <malloc.h>
#include <sched.h>
#include <string.h>

#include "common.h"

enum { CELLS = 64, CHECKED = 512 };
struct block {
  unsigned char *bytes;
  size_t size;
};
static struct block cells[CELLS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static uint64_t hash;
static long rounds;

static size_t checked(size_t size) {
  return size < CHECKED ? size : CHECKED;
}

static void *make(uint64_t random, size_t size) {
  const size_t alignment = (size_t)32 << random % 9;
  unsigned char *bytes = NULL;
  switch (random / 16 % 4) {
    case 0:
      bytes = calloc(size, 1);
      for (size_t i = 0; i < checked(size); i++) assert(!bytes[i] && !bytes[size - 1 - i]);
      return bytes;
    case 1:
      bytes = memalign(alignment, size);
      assert((uintptr_t)bytes % alignment == 0);
      return bytes;
    default: return malloc(size);
  }
}

static struct block fill(unsigned char *bytes, size_t size) {
  assert(malloc_usable_size(bytes) >= size);
  memset(bytes, (int)size, checked(size));
  memset(bytes + size - checked(size), (int)size, checked(size));
  return (struct block){bytes, size};
}

static void check(const unsigned char *bytes, size_t size, size_t mark) {
  for (size_t i = 0; i < size; i++) assert(bytes[i] == (unsigned char)mark);
}

static void *work(void *argument) {
  uint64_t random = (uint64_t)argument;
  struct block held = {0};
  for (long i = 0; i < rounds; i++) {
    random = mix(random, (uint64_t)i);
    const size_t size = 1 + (random >> 32) % ((size_t)16 << random % (random >> 8 & 7 ? 8 : 19));
    if (held.bytes)
      check(held.bytes + held.size - checked(held.size), checked(held.size), held.size);
    if (held.bytes && random >> 12 & 1) {
      unsigned char *bytes = realloc(held.bytes, size);
      check(bytes, checked(size < held.size ? size : held.size), held.size);
      held = fill(bytes, size);
    } else {
      free(held.bytes);
      held = fill(make(random >> 16, size), size);
    }
    char *text = NULL;
    assert(asprintf(&text, "%ld", i) > 0);
    char *copy = strdup(text);

    pthread_mutex_lock(&lock);
    hash = mix(mix(mix(hash, (uintptr_t)held.bytes), (uintptr_t)text), (uintptr_t)copy);
    const struct block other = cells[random >> 20 & (CELLS - 1)];
    cells[random >> 20 & (CELLS - 1)] = held;
    pthread_mutex_unlock(&lock);
    held = other;
    free(text);
    free(copy);
    if (i % 256 == 0) sched_yield();
  }
  free(held.bytes);
  return NULL;
}

int main(int argc, char **argv) {
  rounds = arg_or(argc, argv, 2, 2000);
  run_threads(arg_or(argc, argv, 1, 4), work);
  printf("%016lx\n", hash);
}
