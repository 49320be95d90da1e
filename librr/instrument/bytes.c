/* libc's functions on blocks of bytes, which the compilers also call for the program's own copies.
 */
#include "instrument/ranges.h"

WRAPPER(void *, memmove, void *to, const void *from, size_t size) {
  FORWARD_IF_UNCOUNTED(memmove, to, from, size);
  return DONE(rr_move_(call, to, from, size) - size);
}

WRAPPER(void *, memcpy, void *to, const void *from, size_t size) {
  FORWARD_IF_UNCOUNTED(memcpy, to, from, size);
  return DONE(rr_move_(call, to, from, size) - size);
}

WRAPPER(void *, mempcpy, void *to, const void *from, size_t size) {
  FORWARD_IF_UNCOUNTED(mempcpy, to, from, size);
  return DONE(rr_move_(call, to, from, size));
}

WRAPPER(void *, memset, void *to, int byte, size_t size) {
  FORWARD_IF_UNCOUNTED(memset, to, byte, size);
  return DONE(rr_fill_(call, to, byte, size) - size);
}

WRAPPER(void *, memccpy, void *to, const void *from, int byte, size_t most) {
  FORWARD_IF_UNCOUNTED(memccpy, to, from, byte, most);
  const size_t found = rr_find_byte_(call, from, byte, most);
  char *end = rr_move_(call, to, from, found + (found < most));
  return DONE(found < most ? end : NULL);
}

WRAPPER(int, memcmp, const void *a, const void *b, size_t size) {
  FORWARD_IF_UNCOUNTED(memcmp, a, b, size);
  return DONE(rr_compare_(call, a, b, size, LIKE_BYTES));
}

WRAPPER(void *, memchr, const void *start, int byte, size_t size) {
  FORWARD_IF_UNCOUNTED(memchr, start, byte, size);
  const size_t found = rr_find_byte_(call, start, byte, size);
  return DONE(found < size ? (char *)start + found : NULL);
}

WRAPPER(void *, rawmemchr, const void *start, int byte) {
  FORWARD_IF_UNCOUNTED(rawmemchr, start, byte);
  return DONE((char *)start + rr_find_byte_(call, start, byte, SIZE_MAX));
}

WRAPPER(void *, memrchr, const void *start, int byte, size_t size) {
  enum { PIECE = 256 };
  FORWARD_IF_UNCOUNTED(memrchr, start, byte, size);
  char *found = NULL;
  for (size_t part = 0; size && !found; size -= part) {
    part = size < PIECE ? size : PIECE;
    const char *end = (const char *)start + size;
    claim(call.lane, end - part, part, REACH_ROUGH, call.pc);
    found = __real_memrchr(end - part, byte, part);
    const size_t used = found ? (size_t)(end - found) : part;
    remark(call.lane, REMARK_READ, end - used, used, 0, call.pc);
  }
  return DONE(found);
}

WRAPPER(void *, memmem, const void *start, size_t size, const void *needle, size_t needle_size) {
  FORWARD_IF_UNCOUNTED(memmem, start, size, needle, needle_size);
  return DONE(rr_search_(call, start, size, false, needle, needle_size));
}

/* Other names for the same. They jump, so the caller stays the program. */

ENTRY(int, __wrap_bcmp, const void *a, const void *b, size_t size) {
  return __wrap_memcmp(a, b, size);
}

ENTRY(void, __wrap_bcopy, const void *from, void *to, size_t size) {
  __wrap_memmove(to, from, size);
}

ENTRY(void, __wrap_bzero, void *to, size_t size) {
  __wrap_memset(to, 0, size);
}

ENTRY(void, __wrap_explicit_bzero, void *to, size_t size) {
  __wrap_memset(to, 0, size);
}

/* Later releases of clang call these three in place of libc's. */

ENTRY(void *, __tsan_memcpy, void *to, const void *from, size_t size) {
  return __wrap_memcpy(to, from, size);
}

ENTRY(void *, __tsan_memmove, void *to, const void *from, size_t size) {
  return __wrap_memmove(to, from, size);
}

ENTRY(void *, __tsan_memset, void *to, int byte, size_t size) {
  return __wrap_memset(to, byte, size);
}

/* What _FORTIFY_SOURCE calls. libc gets those that overflow, and ends the program. */
#define CHECKED(name, source_type)                                                          \
  WRAPPER(void *, __##name##_chk, void *to, source_type source, size_t size, size_t room) { \
    if (size > room) return __real___##name##_chk(to, source, size, room);                  \
    return __wrap_##name(to, source, size);                                                 \
  }

CHECKED(memcpy, const void *)
CHECKED(memmove, const void *)
CHECKED(mempcpy, const void *)
CHECKED(memset, int)
