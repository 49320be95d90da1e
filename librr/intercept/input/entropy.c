/* Random bytes from the kernel. */
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include "intercept/input/input.h"

EXPORT ssize_t getrandom(void *bytes, size_t size, unsigned flags) {
  FORWARD_UNLESS(local.thread, getrandom, bytes, size, flags);
  struct input input = {SOURCE_ENTROPY, .data = bytes, .size = size};
  if (!input_replay(&input)) {
    const long result = SYSCALL(SYS_getrandom, bytes, size, flags);
    input.size = result < 0 ? 0 : (size_t)result;
    input_record(&input, result);
  }
  return with_errno(input.result);
}

static int fill(void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t part = getrandom((uint8_t *)bytes + done, size - done, 0);
    if (part < 0 && errno != EINTR) return -1;
    if (part > 0) done += (size_t)part;
  }
  return 0;
}

EXPORT int getentropy(void *bytes, size_t size) {
  enum { MOST = 256 };
  FORWARD_UNLESS(size <= MOST, getentropy, bytes, size);
  return fill(bytes, size);
}

/* Older C libraries lack the arc4random family, so it does not rest on theirs. */
// NOLINTBEGIN(readability-redundant-declaration)
EXPORT void arc4random_buf(void *bytes, size_t size);
EXPORT uint32_t arc4random(void);
EXPORT uint32_t arc4random_uniform(uint32_t limit);
// NOLINTEND(readability-redundant-declaration)

void arc4random_buf(void *bytes, size_t size) {
  if (fill(bytes, size) != 0) abort(); /* it has no way to fail */
}

uint32_t arc4random(void) {
  uint32_t number = 0;
  arc4random_buf(&number, sizeof number);
  return number;
}

uint32_t arc4random_uniform(uint32_t limit) {
  if (limit < 2) return 0;
  const uint32_t biased = -limit % limit; /* so many numbers are left over after the last round */
  for (;;) {
    const uint32_t number = arc4random();
    if (number >= biased) return number % limit;
  }
}

/* std::random_device::_M_getval, which would use the processor's own generator. */
EXPORT unsigned draw_from_device(void *device) __asm__("_ZNSt13random_device9_M_getvalEv");
unsigned draw_from_device(void *device) {
  (void)device;
  return arc4random();
}
