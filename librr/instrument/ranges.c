#include "instrument/ranges.h"

#include "support/basics.h"

void *__real_memmove(void *to, const void *from, size_t size);
void *__real_memset(void *to, int byte, size_t size);
void *__real_memchr(const void *start, int byte, size_t size);
void *__real_memmem(const void *start, size_t size, const void *needle, size_t needle_size);
int __real_memcmp(const void *a, const void *b, size_t size);
int __real_strncmp(const char *a, const char *b, size_t most);
int __real_strncasecmp(const char *a, const char *b, size_t most);

/* Scans start small: what they claim past the end of a short text may be another thread's. */
enum { FIRST_PIECE = 16, PIECE = 4096 };

static size_t next_piece(size_t done, size_t most) {
  return smaller(smaller(FIRST_PIECE + done, PIECE), most - done);
}

static void report_read(struct call call, const void *start, size_t size) {
  remark(call.lane, REMARK_READ, start, size, 0, call.pc);
}

char *rr_move_(struct call call, void *to, const void *from, size_t size) {
  const bool backwards = (uintptr_t)to - (uintptr_t)from < size;
  for (size_t done = 0, part = 0; done < size; done += part) {
    part = smaller(size - done, PIECE);
    const size_t at = backwards ? size - done - part : done;
    claim(call.lane, (char *)to + at, part, REACH_WRITE, call.pc);
    claim(call.lane, (const char *)from + at, part, 0, call.pc); /* a pair, as in a struct copy */
    __real_memmove((char *)to + at, (const char *)from + at, part);
  }
  return (char *)to + size;
}

char *rr_fill_(struct call call, void *to, int byte, size_t size) {
  for (size_t done = 0, part = 0; done < size; done += part) {
    part = smaller(size - done, PIECE);
    claim(call.lane, (char *)to + done, part, REACH_WRITE, call.pc);
    __real_memset((char *)to + done, byte, part);
  }
  return (char *)to + size;
}

static int compare_piece(const char *a, const char *b, size_t size, enum likeness likeness) {
  if (likeness == LIKE_BYTES) return __real_memcmp(a, b, size);
  return likeness == LIKE_TEXT ? __real_strncmp(a, b, size) : __real_strncasecmp(a, b, size);
}

/* How many bytes of each the comparison needed. */
static size_t bytes_compared(const char *a, const char *b, size_t size, enum likeness likeness) {
  for (size_t i = 0; i < size; i++)
    if (compare_piece(a + i, b + i, 1, likeness) || (likeness != LIKE_BYTES && !a[i])) return i + 1;
  return size;
}

int rr_compare_(struct call call, const void *a, const void *b, size_t most,
                enum likeness likeness) {
  for (size_t done = 0, part = 0; done < most; done += part) {
    const char *left = (const char *)a + done, *right = (const char *)b + done;
    part = likeness == LIKE_BYTES ? smaller(most - done, PIECE) : next_piece(done, most);
    claim(call.lane, left, part, REACH_ROUGH, call.pc);
    claim(call.lane, right, part, REACH_ROUGH | REACH_JOINED, call.pc);
    const int order = compare_piece(left, right, part, likeness);
    if (call.lane->watched) {
      const size_t used = bytes_compared(left, right, part, likeness);
      report_read(call, left, used);
      report_read(call, right, used);
    }
    if (order || (likeness != LIKE_BYTES && __real_memchr(left, '\0', part))) return order;
  }
  return 0;
}

size_t rr_scan_(struct call call, const void *start, size_t most, scanner *scan,
                const void *context) {
  for (size_t done = 0, part = 0; done < most; done += part) {
    const char *piece = (const char *)start + done;
    part = next_piece(done, most);
    claim(call.lane, piece, part, REACH_ROUGH, call.pc);
    const size_t found = scan(piece, part, context);
    report_read(call, piece, smaller(found + 1, part));
    if (found < part) return done + found;
  }
  return most;
}

static size_t scan_for_byte(const char *bytes, size_t size, const void *byte) {
  const char *found = __real_memchr(bytes, *(const int *)byte, size);
  return found ? (size_t)(found - bytes) : size;
}

size_t rr_find_byte_(struct call call, const void *start, int byte, size_t most) {
  return rr_scan_(call, start, most, scan_for_byte, &byte);
}

/* The windows overlap by a needle, and are at least two long, so the time stays linear. */
char *rr_search_(struct call call, const char *text, size_t most, bool is_text, const char *needle,
                 size_t needle_size) {
  for (size_t done = 0;;) {
    const size_t wanted = next_piece(done, SIZE_MAX) + 2 * needle_size;
    size_t size = smaller(wanted, most - done);
    claim(call.lane, text + done, size, REACH_ROUGH, call.pc);
    claim(call.lane, needle, needle_size, REACH_ROUGH | REACH_JOINED, call.pc);
    if (is_text) size = scan_for_byte(text + done, size, &(int){0});
    char *found = __real_memmem(text + done, size, needle, needle_size);
    report_read(call, text + done, found ? (size_t)(found - text) - done + needle_size : size);
    report_read(call, needle, needle_size);
    if (found || size < wanted) return found;
    done += size - needle_size;
  }
}
