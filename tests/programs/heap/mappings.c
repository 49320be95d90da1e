/* Threads map, grow, cut and unmap memory. It checks the contents, and prints a hash of the
 * addresses. */
#include <assert.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common.h"

enum { THREADS = 3, ROUNDS = 100 };
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static uint64_t hash;

static void note(const char *address) {
  assert(address != MAP_FAILED);
  pthread_mutex_lock(&lock);
  hash = mix(hash, (uintptr_t)address);
  pthread_mutex_unlock(&lock);
}

static void *work(void *unused) {
  const size_t page = (size_t)getpagesize();
  for (size_t i = 0; i < ROUNDS; i++) {
    const size_t size = (3 + i % 7) * page, grown = size + (1 + i % 11) * page;
    char *start = mmap(NULL, size - 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    note(start);
    assert(start[page] == 0);
    start[page] = 1;
    if (i % 8 == 0) sched_yield();
    note(start = mremap(start, size - 1, grown, MREMAP_MAYMOVE));
    assert(start[page] == 1 && start[grown - 1] == 0);
    assert(munmap(start, page) == 0);
    assert(mremap(start + page, grown - page, page, 0) == start + page);
    assert(start[page] == 1);
    assert(munmap(start + page, page) == 0);
  }
  return unused;
}

int main(void) {
  assert(mmap(NULL, 0, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED);
  assert(mmap(NULL, 1, PROT_READ, MAP_PRIVATE, -1, 0) == MAP_FAILED);
  run_threads(THREADS, work);
  printf("%016lx\n", hash);
}
