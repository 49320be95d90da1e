/* Fails if it finds anything that an earlier run left in memory, and then leaves all that it can.
 * usage: litter                  what can be put back
 *        litter file|relocated   and a write to a constant
 *        litter hole             and a hole in its own variables */
#undef NDEBUG
#include <assert.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

enum { LARGEST_PAGE = 1 << 16, DEEP = 1 << 20 };
#define FREE_ADDRESS ((void *)(UINT64_C(1) << 33))

static _Alignas(LARGEST_PAGE) volatile char zeros[3][LARGEST_PAGE];
static volatile int initial = 7;
static _Thread_local volatile char own;
static const char in_file = 0;
static const struct {
  const void *relocated;
  char byte;
} in_memory = {&in_file, 0};

static void mark(volatile char *byte) {
  assert(*byte == 0);
  *byte = 1;
}

/* Through the kernel, which leaves the mapping as it is. */
static void mark_read_only(const char *byte) {
  const int memory = open("/proc/self/mem", O_RDWR);
  assert(*(const volatile char *)byte == 0);
  assert(pwrite(memory, "\1", 1, (off_t)(uintptr_t)byte) == 1);
}

__attribute__((noinline)) static void go_deep(void) {
  volatile char frame[DEEP];
  volatile char *volatile lowest = frame;
  mark(lowest);
}

static void *idle(void *unused) {
  return unused;
}

int main(int argc, char **argv) {
  const char *extra = argc > 1 ? argv[1] : "";
  assert(initial == 7);
  initial = 0;
  mark(&own);
  mark(zeros[1]);
  go_deep();
  mark(sbrk(LARGEST_PAGE));
  assert(mmap(FREE_ADDRESS, 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == FREE_ADDRESS);
  assert(!dlopen("libm.so.6", RTLD_LAZY | RTLD_NOLOAD) && dlopen("libm.so.6", RTLD_LAZY));

  /* libc names this clock by the thread's id as it has it. */
  clockid_t clock = 0;
  assert(pthread_getcpuclockid(pthread_self(), &clock) == 0 && clock_getres(clock, NULL) == 0);

  if (strcmp(extra, "file") == 0) mark_read_only(&in_file);
  if (strcmp(extra, "relocated") == 0) mark_read_only(&in_memory.byte);
  if (strcmp(extra, "hole") == 0) munmap((void *)zeros[1], sizeof zeros[1]);
  pthread_t thread;
  pthread_create(&thread, NULL, idle, NULL);
  return pthread_join(thread, NULL);
}
