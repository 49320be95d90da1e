/* A tree of threads, each started by another, that mix their places into one value. */
#include <librr.h>

#include "common.h"

enum { DEPTH = 4, ROUNDS = 200 };

static RR_SHARED(uint64_t) hash;

static void *grow(void *argument) {
  const uintptr_t place = (uintptr_t)argument;
  pthread_t children[2];
  const uintptr_t count = place < 1U << DEPTH ? 2 : 0;
  for (uintptr_t i = 0; i < count; i++)
    pthread_create(&children[i], NULL, grow, (void *)(2 * place + i));
  for (int i = 0; i < ROUNDS; i++) RR_WRITE(hash, mix(RR_READ(hash), place));
  for (uintptr_t i = 0; i < count; i++) pthread_join(children[i], NULL);
  return NULL;
}

int main(void) {
  grow((void *)1);
  printf("%016lx\n", RR_READ(hash));
}
