#include "trace/notation.h"

#include <string.h>

#include "trace/unicode.h"

/* By hand and two digits at a time, or it would take most of the time of printing a long trace. */
char *notation_decimal(char *out, uint64_t number) {
  static const char pairs[] =
      "00010203040506070809101112131415161718192021222324"
      "25262728293031323334353637383940414243444546474849"
      "50515253545556575859606162636465666768697071727374"
      "75767778798081828384858687888990919293949596979899";
  if (number < 10) {
    *out = (char)('0' + number);
    return out + 1;
  }
  if (number >= 10000) {
    out = notation_decimal(out, number / 10000);
  } else if (number >= 100) {
    out = notation_decimal(out, number / 100);
  }
  const size_t low = number % 10000;
  if (number >= 10000) out = mempcpy(out, &pairs[2 * (low / 100)], 2);
  return mempcpy(out, &pairs[2 * (low % 100)], 2);
}

static char *put_decimal(char *out, char before, uint64_t number) {
  *out = before;
  return notation_decimal(out + 1, number);
}

size_t notation_entry(const struct sequence_entry *entry, char text[NOTATION_ENTRY_BYTES]) {
  const bool write = entry->access == ACCESS_WRITE;
  char *out = write ? stpcpy(text, "Write") : stpcpy(text, "Read");
  out = put_decimal(out, '(', entry->thread);
  out = put_decimal(out, ',', entry->version);
  if (write) out = put_decimal(out, ',', entry->reads);
  *out++ = ')';
  if (entry->count > 1) out = put_decimal(out, '*', entry->count);
  *out = '\0';
  return (size_t)(out - text);
}

static bool needs_quotes(const char *name) {
  const size_t size = strlen(name);
  if (!size || strchr(" .", name[0]) || strchr(" :", name[size - 1])) return true;
  if (strpbrk(name, "#\"\\(),;*") || strstr(name, ":::")) return true;
  const uint8_t *end = (const uint8_t *)name + size;
  for (const uint8_t *at = (const uint8_t *)name; at < end;) {
    const struct character character = utf8_get(at, end);
    if (!unicode_is_printable(character.code) || character.code == ELLIPSIS) return true;
    at += character.size;
    if (character.code == ':' && *at++ != ':') return true;
  }
  return false;
}

static void print_between_quotes(FILE *out, const char *text) {
  const uint8_t *end = (const uint8_t *)text + strlen(text);
  for (const uint8_t *at = (const uint8_t *)text; at < end;) {
    const struct character character = utf8_get(at, end);
    if (unicode_is_printable(character.code)) {
      if (*at == '"' || *at == '\\') fputc('\\', out);
      fwrite(at, 1, character.size, out);
    } else if (*at == '\n' || *at == '\t') {
      fputs(*at == '\n' ? "\\n" : "\\t", out);
    } else {
      for (uint32_t i = 0; i < character.size; i++) fprintf(out, "\\x%02x", at[i]);
    }
    at += character.size;
  }
}

void notation_print_name(FILE *out, const char *name) {
  if (!needs_quotes(name)) {
    fputs(name, out);
    return;
  }
  fputc('"', out);
  print_between_quotes(out, name);
  fputc('"', out);
}
