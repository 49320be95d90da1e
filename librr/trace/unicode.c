#include "trace/unicode.h"

enum {
  BYTE_ORDER_MARK = 0xfeff,
  HIGH_SURROGATE = 0xd800,
  LOW_SURROGATE = 0xdc00,
  SURROGATE_END = 0xe000,
  FIRST_PAIRED = 0x10000,
  SNIFFED_BYTES = 4096,
};

/* The first code that takes 2, 3 and 4 bytes, by size. */
static const uint32_t first_code[] = {0, 0, 0x80, 0x800, FIRST_PAIRED};

static bool is_surrogate(uint32_t code) {
  return code >= HIGH_SURROGATE && code < SURROGATE_END;
}

struct character utf8_get(const uint8_t *at, const uint8_t *end) {
  const struct character invalid = {NOT_UTF8, 1};
  if (at == end) return (struct character){0, 0};
  if (*at < 0x80) return (struct character){*at, 1};
  const uint32_t size = (uint32_t)__builtin_clz(~((uint32_t)*at << 24));
  if (size < 2 || size > 4 || size > (size_t)(end - at)) return invalid;
  uint32_t code = *at & 0x7fU >> size;
  for (uint32_t i = 1; i < size; i++) {
    if ((at[i] & 0xc0) != 0x80) return invalid;
    code = code << 6 | (at[i] & 0x3fU);
  }
  if (code < first_code[size] || code >= NOT_UTF8 || is_surrogate(code)) return invalid;
  return (struct character){code, size};
}

void utf8_put(struct buffer *buffer, uint32_t code) {
  size_t size = 1;
  while (size < 4 && code >= first_code[size + 1]) size++;
  uint8_t bytes[4];
  for (size_t i = size - 1; i > 0; i--, code >>= 6) bytes[i] = (uint8_t)(0x80 | (code & 0x3f));
  bytes[0] = (uint8_t)(size == 1 ? code : 0xff00U >> size | code);
  buffer_append(buffer, bytes, size);
}

bool unicode_is_space(uint32_t code) {
  if (code < 0x80) return code == ' ' || code == '\t' || code == '\f' || code == '\v';
  return code == 0xa0 || (code >= 0x2000 && code <= 0x200b) || code == 0x202f || code == 0x205f ||
         code == 0x2060 || code == 0x3000 || code == BYTE_ORDER_MARK;
}

bool unicode_is_line_break(uint32_t code) {
  return code == '\n' || code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029;
}

bool unicode_is_printable(uint32_t code) {
  if (code < 0xa0) return code >= ' ' && code < 0x7f;
  const bool reorders = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  return code != NOT_UTF8 && !reorders && !unicode_is_space(code) && !unicode_is_line_break(code);
}

static uint32_t unit_at(const uint8_t *at, size_t high_byte) {
  return (uint32_t)at[high_byte] << 8 | at[1 - high_byte];
}

/* Without a mark, the zero halves of ASCII characters give UTF-16 and its byte order away. */
static bool find_byte_order(const uint8_t *text, size_t size, size_t *high_byte) {
  if (size < 2) return false;
  for (*high_byte = 0; *high_byte < 2; ++*high_byte)
    if (unit_at(text, *high_byte) == BYTE_ORDER_MARK) return true;
  if (size > SNIFFED_BYTES) size = SNIFFED_BYTES;
  size_t zeros[2] = {0, 0};
  for (size_t i = 0; i < size; i++) zeros[i % 2] += text[i] == 0;
  *high_byte = zeros[1] > zeros[0];
  return zeros[*high_byte] > size / 16 + 4 * zeros[1 - *high_byte] + 1;
}

bool utf16_convert(const uint8_t *text, size_t size, struct buffer *utf8) {
  static const uint8_t broken = 0xff;
  size_t high_byte = 0;
  if (!find_byte_order(text, size, &high_byte)) return false;
  for (size_t i = 0; i + 1 < size; i += 2) {
    uint32_t code = unit_at(text + i, high_byte);
    const uint32_t low = i + 3 < size ? unit_at(text + i + 2, high_byte) : 0;
    if (is_surrogate(code) && code < LOW_SURROGATE && is_surrogate(low) && low >= LOW_SURROGATE) {
      code = FIRST_PAIRED + ((code - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
      i += 2;
    }
    if (is_surrogate(code)) {
      buffer_append(utf8, &broken, 1);
    } else {
      utf8_put(utf8, code);
    }
  }
  if (size % 2) buffer_append(utf8, &broken, 1);
  return true;
}
