/* Calls that read or fill a short text, which libc must still do itself. */
#include <sys/types.h>

#include "instrument/ranges.h"

enum {
  NUMBER_BYTES = 64, /* what lies beyond, of a number that is padded or very long, stays unseen */
  MESSAGE_BYTES = 256,
};

static void finish_number(struct call call, const char *text, char *found, char **end) {
  remark(call.lane, REMARK_READ, text, (size_t)(found - text) + 1, 0, call.pc);
  if (end) {
    claim(call.lane, end, sizeof *end, REACH_WRITE, call.pc);
    *end = found;
  }
  let_go(call.lane);
}

#define PARSER(type, name, parameters, ...)                         \
  WRAPPER(type, name, const char *text, char **end parameters) {    \
    FORWARD_IF_UNCOUNTED(name, text, end, ##__VA_ARGS__);           \
    char *found = (char *)text;                                     \
    claim(call.lane, text, NUMBER_BYTES, REACH_ROUGH, call.pc);     \
    const type number = __real_##name(text, &found, ##__VA_ARGS__); \
    finish_number(call, text, found, end);                          \
    return number;                                                  \
  }

#define AND_BASE , int base
PARSER(long, strtol, AND_BASE, base)
PARSER(long long, strtoll, AND_BASE, base)
PARSER(unsigned long, strtoul, AND_BASE, base)
PARSER(unsigned long long, strtoull, AND_BASE, base)
PARSER(float, strtof, )
PARSER(double, strtod, )

WRAPPER(int, strcoll, const char *a, const char *b) {
  FORWARD_IF_UNCOUNTED(strcoll, a, b);
  const size_t lengths[] = {rr_length_(call, a, SIZE_MAX), rr_length_(call, b, SIZE_MAX)};
  claim(call.lane, a, lengths[0] + 1, REACH_ROUGH, call.pc);
  claim(call.lane, b, lengths[1] + 1, REACH_ROUGH | REACH_JOINED, call.pc);
  return DONE(__real_strcoll(a, b));
}

/* Nobody can hold a line while the kernel takes its time, so a short message goes through a buffer
 * of our own. A NULL is left to the kernel, which has an error for it. */

WRAPPER(ssize_t, read, int descriptor, void *to, size_t size) {
  FORWARD_IF_UNCOUNTED(read, descriptor, to, size);
  char message[MESSAGE_BYTES];
  if (!to || size > sizeof message) return __real_read(descriptor, to, size);
  let_go(call.lane);
  const ssize_t got = __real_read(descriptor, message, size);
  if (got > 0) rr_move_(call, to, message, (size_t)got);
  return DONE(got);
}

WRAPPER(ssize_t, write, int descriptor, const void *from, size_t size) {
  FORWARD_IF_UNCOUNTED(write, descriptor, from, size);
  char message[MESSAGE_BYTES];
  if (!from || size > sizeof message) return __real_write(descriptor, from, size);
  rr_move_(call, message, from, size);
  let_go(call.lane);
  return __real_write(descriptor, message, size);
}
