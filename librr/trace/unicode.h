/* The little of Unicode that typed files and printed names need. */
#ifndef LIBRR_TRACE_UNICODE_H
#define LIBRR_TRACE_UNICODE_H

#include "trace/fields.h"

enum {
  NOT_UTF8 = 0x110000, /* stands for one byte that starts no character */
  REPLACEMENT_CHARACTER = 0xfffd,
  ELLIPSIS = 0x2026,
};

struct character {
  uint32_t code;
  uint32_t size; /* in bytes; 0 at the end of the text */
};

struct character utf8_get(const uint8_t *at, const uint8_t *end);
void utf8_put(struct buffer *buffer, uint32_t code);

/* Spaces of any width, tabs and byte-order marks, but not line breaks. */
bool unicode_is_space(uint32_t code);
bool unicode_is_line_break(uint32_t code);

/* Whether it shows as something and does nothing to a terminal. The plain space counts. */
bool unicode_is_printable(uint32_t code);

/* If the text is UTF-16, with or without a byte-order mark, appends it as UTF-8 and returns true.
 * A broken character becomes a byte that is not UTF-8. */
bool utf16_convert(const uint8_t *text, size_t size, struct buffer *utf8);

#endif
