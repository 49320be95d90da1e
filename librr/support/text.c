#include "support/text.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

static bool is_printable(uint32_t code) {
  const bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
  const bool reorders = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  return !control && !reorders && !surrogate && code <= 0x10ffff;
}

/* The length of the printable UTF-8 character that starts `text`, or 0 if none does. */
static size_t printable_length(const char *text) {
  static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
  const uint8_t *bytes = (const uint8_t *)text;
  if (bytes[0] < 0x80) return is_printable(bytes[0]);
  size_t length = 0;
  while (bytes[0] & (0x80U >> length)) length++;
  if (length < 2 || length > 4) return 0;
  uint32_t code = bytes[0] & (0x7fU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xc0) != 0x80) return 0;
    code = code << 6 | (bytes[i] & 0x3fU);
  }
  return code >= smallest[length] && is_printable(code) ? length : 0;
}

/* Prints the first character, escaped if it must be, and returns the rest. */
static const char *print_character(FILE *out, const char *text) {
  const size_t length = printable_length(text);
  if (length) {
    fwrite(text, 1, length, out);
    return text + length;
  }
  switch (*text) {
    case '\n': fputs("\\n", out); break;
    case '\t': fputs("\\t", out); break;
    default: fprintf(out, "\\x%02x", (unsigned char)*text);
  }
  return text + 1;
}

void print_escaped(FILE *out, const char *text) {
  while (*text) text = print_character(out, text);
}

void print_escaped_lines(FILE *out, const char *text) {
  while (*text) {
    if (*text == '\n') {
      fputc(*text++, out);
    } else {
      text = print_character(out, text);
    }
  }
}

static bool is_all_printable(const char *text) {
  for (size_t length = 1; *text && length; text += length) length = printable_length(text);
  return !*text;
}

static bool needs_quotes(const char *word) {
  for (const char *at = word; *at; at++)
    if (!isalnum((unsigned char)*at) && !strchr("%+,-./:=@_", *at)) return true;
  return !*word;
}

void print_shell_word(FILE *out, const char *word) {
  if (!needs_quotes(word)) {
    fputs(word, out);
    return;
  }
  const bool escapes = !is_all_printable(word);
  fputs(escapes ? "$'" : "'", out);
  while (*word) {
    if (escapes && (*word == '\'' || *word == '\\')) fputc('\\', out);
    if (!escapes && *word == '\'') fputs("'\\'", out);
    word = print_character(out, word);
  }
  fputc('\'', out);
}

void print_shell_command(FILE *out, char *const *words) {
  for (char *const *word = words; *word; word++) {
    if (word != words) fputc(' ', out);
    print_shell_word(out, *word);
  }
}

char *shell_command(char *const *words) {
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  if (!out) out_of_memory();
  print_shell_command(out, words);
  if (fclose(out) != 0) out_of_memory();
  return text;
}

char *shell_word(const char *word) {
  return shell_command((char *const[]){(char *)word, NULL});
}
