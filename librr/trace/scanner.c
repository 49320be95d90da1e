#include "trace/scanner.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHOWN_BYTES = 24 };

static struct character peek(const struct scanner *scanner) {
  return utf8_get(scanner->at, scanner->end);
}

static uint8_t byte_ahead(const struct scanner *scanner, size_t distance) {
  return distance < (size_t)(scanner->end - scanner->at) ? scanner->at[distance] : 0;
}

static bool at_line_end(const struct scanner *scanner) {
  return scanner->at == scanner->end || unicode_is_line_break(peek(scanner).code);
}

static void advance(struct scanner *scanner) {
  const struct character character = peek(scanner);
  scanner->at += character.size;
  scanner->column++;
  if (!unicode_is_line_break(character.code)) return;
  if (character.code == '\r' && byte_ahead(scanner, 0) == '\n') scanner->at++;
  scanner->line++;
  scanner->column = 1;
}

bool scanner_fail(const struct scanner *scanner, const char *format, ...) {
  char cause[sizeof scanner->error->message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  return fail(scanner->error, "%s:%" PRIu32 ":%" PRIu32 ": %s", scanner->file, scanner->line,
              scanner->column, cause);
}

bool scanner_expected(const struct scanner *scanner, const char *what) {
  struct scanner found = *scanner;
  while (unicode_is_space(peek(&found).code)) advance(&found);
  const uint32_t code = peek(&found).code;
  if (at_line_end(&found))
    return scanner_fail(scanner, "expected %s, but the %s ends", what,
                        found.at == found.end ? "file" : "line");
  if (code == NOT_UTF8)
    return scanner_fail(&found, "byte 0x%02x is not valid text: save the file as UTF-8 or UTF-16",
                        *found.at);
  if (!unicode_is_printable(code))
    return scanner_fail(&found, "expected %s, found the control character U+%04" PRIX32, what,
                        code);
  struct scanner after = found;
  while (after.at - found.at < SHOWN_BYTES && unicode_is_printable(peek(&after).code) &&
         *after.at != ' ')
    advance(&after);
  return scanner_fail(&found, "expected %s, found '%.*s'", what, (int)(after.at - found.at),
                      (const char *)found.at);
}

void scanner_skip(struct scanner *scanner) {
  while (scanner->at < scanner->end) {
    if (*scanner->at == '#') {
      while (!at_line_end(scanner)) advance(scanner);
    } else if (*scanner->at > ' ' && *scanner->at < 0x80) {
      return;
    } else {
      if (!at_line_end(scanner) && !unicode_is_space(peek(scanner).code)) return;
      advance(scanner);
    }
  }
}

bool scanner_accept(struct scanner *scanner, const char *text) {
  struct scanner ahead = *scanner;
  scanner_skip(&ahead);
  size_t size = 0;
  for (; text[size]; size++) {
    const uint8_t byte = byte_ahead(&ahead, size);
    if ((byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte) != (uint8_t)text[size]) return false;
  }
  for (const uint8_t *end = ahead.at + size; ahead.at < end;) advance(&ahead);
  *scanner = ahead;
  return true;
}

bool scanner_number(struct scanner *scanner, const char *what, uint64_t limit, uint64_t *number) {
  struct scanner start = *scanner;
  scanner_skip(&start);
  if (!isdigit(byte_ahead(&start, 0))) return scanner_expected(scanner, what);
  *scanner = start;
  for (*number = 0; isdigit(byte_ahead(scanner, 0)); advance(scanner)) {
    *number = *number * 10 + (uint64_t)(*scanner->at - '0');
    if (*number > limit)
      return scanner_fail(&start, "too large for %s: the limit is %" PRIu64, what, limit);
  }
  return true;
}

static bool take_escape(struct scanner *scanner, struct buffer *name) {
  static const char letters[] = "\"\\nrt";
  static const char meanings[] = "\"\\\n\r\t";
  const char *letter = memchr(letters, byte_ahead(scanner, 1), sizeof letters - 1);
  const char digits[] = {(char)byte_ahead(scanner, 2), (char)byte_ahead(scanner, 3), '\0'};
  uint8_t byte = letter ? (uint8_t)meanings[letter - letters] : 0;
  if (byte_ahead(scanner, 1) == 'x' && strspn(digits, "0123456789abcdefABCDEF") == 2)
    byte = (uint8_t)strtoul(digits, NULL, 16);
  if (!byte)
    return scanner_fail(scanner,
                        "unknown escape: a name may hold \\\" \\\\ \\n \\r \\t and \\x01 to \\xff");
  buffer_append(name, &byte, 1);
  for (int i = letter ? 2 : 4; i > 0; i--) advance(scanner);
  return true;
}

static bool take_quoted(struct scanner *scanner, struct buffer *name) {
  const struct scanner start = *scanner;
  for (advance(scanner); byte_ahead(scanner, 0) != '"';) {
    const struct character character = peek(scanner);
    if (at_line_end(scanner)) return scanner_fail(&start, "this quote is never closed");
    if (character.code == NOT_UTF8 || !character.code) return scanner_expected(scanner, "a name");
    if (character.code == '\\') {
      if (!take_escape(scanner, name)) return false;
    } else {
      utf8_put(name, character.code);
      advance(scanner);
    }
  }
  advance(scanner);
  return scanner_accept(scanner, ":") || scanner_expected(scanner, "':' after the name");
}

/* Whether a name without quotes cannot go on here. "(1" is a misspelt event, "(int)" a name. */
static bool stops_name(const struct scanner *scanner) {
  const uint32_t code = peek(scanner).code;
  if (code != '(')
    return at_line_end(scanner) || (code && code < 0x80 && strchr("#\";", (int)code));
  struct scanner ahead = *scanner;
  advance(&ahead);
  scanner_skip(&ahead);
  return isdigit(byte_ahead(&ahead, 0));
}

static bool take_bare(struct scanner *scanner, struct buffer *name) {
  static const char what[] = "Read(...), Write(...) or an object's name and ':'";
  const struct scanner start = *scanner;
  size_t trimmed = 0;
  while (byte_ahead(scanner, 0) != ':' || byte_ahead(scanner, 1) == ':') {
    const uint32_t code = peek(scanner).code;
    if (stops_name(scanner)) return scanner_expected(&start, what);
    const bool space = unicode_is_space(code);
    if (!space && !unicode_is_printable(code)) return scanner_expected(scanner, what);
    for (int i = code == ':' ? 2 : 1; i > 0; i--) {
      utf8_put(name, space ? ' ' : code);
      advance(scanner);
    }
    if (!space) trimmed = name->size;
  }
  advance(scanner);
  name->size = trimmed;
  return true;
}

char *scanner_header(struct scanner *scanner) {
  const struct scanner start = *scanner;
  struct buffer name = {0};
  const bool taken =
      byte_ahead(scanner, 0) == '"' ? take_quoted(scanner, &name) : take_bare(scanner, &name);
  if (taken && (name.size || scanner_fail(&start, "an object's name is missing before ':'"))) {
    buffer_append(&name, "", 1);
    return (char *)name.bytes;
  }
  buffer_free(&name);
  return NULL;
}
