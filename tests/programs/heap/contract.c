/* What programs expect of glibc's malloc at its edges. */
#include <assert.h>
#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wchar.h>

#include "common.h"

/* Hides a value from the compiler, which would otherwise reason the calls away. */
static size_t opaque(size_t value) {
  __asm__ volatile("" : "+r"(value)::"memory");
  return value;
}
#define ADDRESS(pointer) opaque((size_t)(pointer))

static void check_every_size(void) {
  for (size_t size = 0; size < (size_t)1 << 24; size += 1 + size / 24) {
    char *first = malloc(opaque(size)), *second = malloc(opaque(size));
    const size_t room = malloc_usable_size(first);
    assert(ADDRESS(first) % 16 == 0 && room >= size && room <= size + size / 7 + 65536);
    assert(ADDRESS(first) + room <= ADDRESS(second) || ADDRESS(second) + size <= ADDRESS(first));
    if (size < 1 << 18) memset((void *)ADDRESS(first), 1, room);
    free(second);
    free(first);
    const char *zeroed = (char *)ADDRESS(calloc(size + 1, 1));
    assert(!zeroed[0] && !zeroed[size / 2] && !zeroed[size]);
    free((void *)zeroed);
  }
}

static void check_alignments(void) {
  for (size_t alignment = 8; alignment <= 1 << 22; alignment *= 2) {
    for (size_t size = 0; size < 100000; size = size * 7 + 1) {
      void *pointer = NULL;
      assert(posix_memalign(&pointer, alignment, size) == 0 && ADDRESS(pointer) % alignment == 0);
      memset((void *)ADDRESS(pointer), 1, size);
      free(realloc(pointer, size + 20000));
    }
  }
  void *pointer = NULL;
  assert(posix_memalign(&pointer, opaque(24), 1) == EINVAL && !pointer);
  assert(posix_memalign(&pointer, opaque(4), 1) == EINVAL);
  assert(ADDRESS(valloc(1)) % (size_t)getpagesize() == 0);
  assert(malloc_usable_size(pvalloc(1)) >= (size_t)getpagesize());
}

static void check_refusals(void) {
  char *kept = strdup("kept");
  for (size_t size = SIZE_MAX; size > (size_t)1 << 56; size /= 2) {
    assert(!ADDRESS(malloc(opaque(size))) && errno == ENOMEM);
    assert(!ADDRESS(calloc(opaque(size), 256)));
    assert(!ADDRESS(realloc((void *)ADDRESS(kept), opaque(size))));
    assert(!ADDRESS(reallocarray((void *)ADDRESS(kept), opaque(size), 256)));
    assert(!ADDRESS(pvalloc(opaque(size))));
  }
  assert(strcmp(kept, "kept") == 0);
  assert(!realloc(kept, opaque(0)));
  assert(malloc_usable_size(NULL) == 0);
}

static void check_growth(void) {
  size_t *numbers = NULL, count = 0;
  for (size_t next = 1; next < 1 << 21; next += 1 + next / 2) {
    numbers = reallocarray(numbers, next, sizeof *numbers);
    for (; count < next; count++) numbers[count] = count;
  }
  for (; count; count /= 3) {
    numbers = reallocarray(numbers, count, sizeof *numbers);
    for (size_t i = 0; i < count; i += 97) assert(numbers[i] == i);
  }
  free(numbers);
}

static void check_with_libc(void) {
  assert(!dlsym(RTLD_DEFAULT, "no such symbol") && dlerror());
  static char text[] = "a line that is longer than its buffer, which libc must therefore grow\n";
  FILE *file = fmemopen(text, sizeof text, "r");
  size_t size = 4;
  char *line = malloc(size);
  assert(getline(&line, &size, file) == sizeof text - 1 && strcmp(line, text) == 0);
  free(realloc(line, 1000));
  fclose(file);
  free(realpath(".", NULL));
  assert(strcmp(strndup(text, 6), "a line") == 0 && wcscmp(wcsdup(L"wide"), L"wide") == 0);
  (void)mallinfo2();
  malloc_trim(0);
}

static void check_prompt_reuse(void) {
  void *block = malloc(40);
  const size_t address = ADDRESS(block);
  errno = EDOM;
  free(block);
  assert(ADDRESS(malloc(40)) == address && errno == EDOM);
}

static void *check_fork(void *inherited) {
  const pid_t child = fork();
  if (child == 0) {
    char *grown = realloc(inherited, 100000);
    check_alignments();
    _exit(strcmp(grown, "inherited") != 0);
  }
  int status = 1;
  assert(waitpid(child, &status, 0) == child && status == 0);
  const size_t address = ADDRESS(inherited);
  free(inherited);
  assert(ADDRESS(malloc(10)) == address); /* also what another thread allocated */
  return NULL;
}

int main(void) {
  check_every_size();
  check_alignments();
  check_refusals();
  check_growth();
  check_with_libc();
  check_prompt_reuse();
  pthread_t thread = 0;
  pthread_create(&thread, NULL, check_fork, strdup("inherited"));
  pthread_join(thread, NULL);
  puts("ok");
}
