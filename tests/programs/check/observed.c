/* Prints all that an observer could disturb: addresses, descriptors and keys. */
#include <fcntl.h>
#include <librr.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { THREADS = 3, ROUNDS = 200, MAPPING = 1 << 20 };

static RR_SHARED(int) total = RR_VALUE(-5);
static RR_SHARED(double) ratio;

__attribute__((noinline)) static void add_one(void) {
  RR_FETCH_ADD(total, 1);
  RR_WRITE(ratio, 0.1);
}

/* Its frame is realigned and of no fixed size, which takes the rarer unwinding rules. */
__attribute__((noinline)) static void awkward_frame(size_t size) {
  _Alignas(128) volatile char aligned[128] = {0};
  volatile char *sized = __builtin_alloca(size);
  sized[0] = aligned[0];
  add_one();
  aligned[1] = sized[0];
}

static void *work(void *unused) {
  for (size_t round = 1; round <= ROUNDS; round++) awkward_frame(round);
  return unused;
}

int main(void) {
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, work, NULL);
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
  pthread_key_t key;
  pthread_key_create(&key, NULL);
  void *block = malloc(24);
  void *mapping = mmap(NULL, MAPPING, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  printf("%d %u %d %p %p %p\n", RR_READ(total), key, open("/dev/null", O_RDONLY), block, mapping,
         (void *)&key);
  free(block);
  return 0;
}
