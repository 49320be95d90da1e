/* Heap bugs that glibc shows, and some that it does not.
 * usage: misuse BUG SIZE */
#include <string.h>
#include <unistd.h>

#include "common.h"

/* Through these, the compiler and the lint see no bug. */
static void *(*volatile const get)(size_t) = malloc;
static void (*volatile const put)(void *) = free;

static size_t size;

static __attribute__((noinline)) char *make_block(void) {
  return memset(get(size), 0, size);
}

static __attribute__((noinline)) void *drop_block(void *block) {
  put(block);
  __asm__ volatile("");
  return NULL;
}

static void drop_elsewhere(void *block) {
  pthread_t thread = 0;
  pthread_create(&thread, NULL, drop_block, block);
  pthread_join(thread, NULL);
}

int main(int argc, char **argv) {
  const char *bug = argc > 1 ? argv[1] : "";
  size = (size_t)arg_or(argc, argv, 2, 64);
  char *block = make_block(), *next = make_block(), local[64] = {0};
  if (!strcmp(bug, "double-free")) put(block), put(block);
  if (!strcmp(bug, "double-free-elsewhere")) drop_elsewhere(block), put(block);
  if (!strcmp(bug, "inner-free")) put(block + 16);
  if (!strcmp(bug, "odd-free")) put(block + 1);
  if (!strcmp(bug, "stack-free")) put(local + 16);
  if (!strcmp(bug, "overflow")) memset(block, 'x', size + 16), put(next);
  if (!strcmp(bug, "link-write")) put(next), put(block), *block ^= 1, get(size), get(size);
  if (!strcmp(bug, "lone-write")) put(block), *block ^= 1, get(size), get(size);
  if (!strcmp(bug, "late-read")) put(block), printf("%d %d\n", !!*(long *)block, block[40]);
  if (!strcmp(bug, "fresh-read")) printf("%d\n", ((char *)get(size))[size - 1]);
  if (!strcmp(bug, "place")) printf("%d\n", block < (char *)sbrk(0) && block > (char *)&size);
  return 0;
}
